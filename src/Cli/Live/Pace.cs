namespace DistBootstrap.Cli.Live;

/// <summary>The recent rate of a count. The rate since the start would be slow to show that workers have come or gone.</summary>
internal sealed class Pace(long start)
{
    private const double WindowSeconds = 30;

    /// <summary>Where a unit takes minutes, the window reaches back over this many steps instead.</summary>
    private const int LeastSteps = 20;

    private readonly Queue<(double Seconds, long Done)> steps = new([(0, start)]);
    private long last = start;

    public double Rate(double seconds, long done)
    {
        if (done > last)
        {
            steps.Enqueue((seconds, last = done));
        }

        while (steps.Count > LeastSteps && steps.Peek().Seconds < seconds - WindowSeconds)
        {
            steps.Dequeue();
        }

        (double since, long before) = steps.Peek();
        return done > before ? (done - before) / (seconds - since) : 0;
    }
}
