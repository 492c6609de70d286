using System.Diagnostics;

namespace DistBootstrap.Messages;

/// <summary>
/// Counts the seconds in which its reader was running. A process that was frozen or starved could hear nothing meanwhile, and must
/// not take that for the other side's silence. It is to be read at every heartbeat.
/// </summary>
internal sealed class AwakeClock
{
    private static readonly double LongestStep = 2 * Protocol.Heartbeat.TotalSeconds;

    private long lastRead = Stopwatch.GetTimestamp();
    private double seconds;

    public double Read()
    {
        long now = Stopwatch.GetTimestamp();
        seconds += Math.Min(Stopwatch.GetElapsedTime(lastRead, now).TotalSeconds, LongestStep);
        lastRead = now;
        return seconds;
    }
}
