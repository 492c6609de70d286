using DistBootstrap.Cli.Terminal;
using DistBootstrap.Coordinator;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Inference.Presentation;

namespace DistBootstrap.Cli.Live;

/// <summary>How far a run has come.</summary>
/// <param name="UnitName">"samples" or "replicates".</param>
/// <param name="Done">With those that were resumed.</param>
/// <param name="Total">All of them.</param>
/// <param name="Rate">Units a second, of late; 0 until one is done.</param>
/// <param name="Attendance">Who is computing.</param>
internal sealed record RunStatus(string UnitName, long Done, long Total, double Rate, Attendance Attendance)
{
    /// <summary>Null while nothing is being computed.</summary>
    public double? SecondsLeft => Rate > 0 && Attendance.Threads > 0 ? (Total - Done) / Rate : null;

    public string Headline =>
        Words.Plain($"{Done:N0} of {Total:N0} {UnitName}")
        + (SecondsLeft is { } left ? Words.Plain($", {Rate:#,0.#} a second, {Progress.Duration(left)} left") : "");

    public string Workers =>
        $"{Words.Count(Attendance.Workers, "worker")}, {Words.Count(Attendance.Threads, "thread")}"
        + (Attendance.Losses > 0 ? $", {Attendance.Losses} lost" : "");

    public Facts Describe() =>
        new([("Done", Headline), ("Computing", Workers), ("As of", Words.Plain($"{DateTimeOffset.Now:yyyy-MM-dd HH:mm:ss zzz}"))]);
}
