using DistBootstrap.Stats.Inference.Presentation;

namespace DistBootstrap.Cli.Live;

/// <summary>The results of a run so far. They are never read while more are being folded.</summary>
internal interface IInterim
{
    string Title { get; }

    /// <summary>For the terminal.</summary>
    IEnumerable<Block> Brief { get; }

    /// <summary>For the report.</summary>
    IEnumerable<Block> Tables { get; }

    IEnumerable<Metric> Metrics { get; }
}
