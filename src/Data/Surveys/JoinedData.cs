using DistBootstrap.Stats;
using DistBootstrap.Stats.Frames.Columns;

namespace DistBootstrap.Data.Surveys;

/// <summary>The rows to analyse, from one file or several, with the first file's format and the names of every file's columns.</summary>
internal sealed record JoinedData(Frame Frame, string Format, IReadOnlyList<string> Names)
{
    public WeightSeries? Series { get; init; }

    /// <summary>Each row's row of the series, or −1; null when they are the same.</summary>
    public int[]? MatrixRows { get; init; }

    public Func<int, Problem>? ExplainUnmatched { get; init; }
}
