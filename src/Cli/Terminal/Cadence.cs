using System.Diagnostics;

namespace DistBootstrap.Cli.Terminal;

/// <summary>Spaces out a piece of work, further if it is slow, so that watching a run takes only a small share of a core.</summary>
internal sealed class Cadence(double first, double every)
{
    private const double MostShare = 0.05;

    private double next = first;

    public void WhenDue(double seconds, Action work)
    {
        if (seconds >= next)
        {
            long started = Stopwatch.GetTimestamp();
            work();
            next = seconds + Math.Max(every, Stopwatch.GetElapsedTime(started).TotalSeconds / MostShare);
        }
    }
}
