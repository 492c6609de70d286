using DistBootstrap.Stats.Designs;

namespace DistBootstrap.Stats.Analyses.Declaration;

/// <summary>An analysis as the user asked for it, on the command line or in a study file.</summary>
internal sealed record AnalysisRequest(string Command)
{
    public const double DefaultAlpha = 0.05;

    public DesignRequest Design { get; init; } = new();

    public string? Where { get; init; }

    public double Alpha { get; init; } = DefaultAlpha;

    /// <summary>The only methods to compute; null for all.</summary>
    public string[]? Methods { get; init; }

    public Extras Extras { get; init; } = Extras.All;

    public string? Formula { get; init; }

    public string? Family { get; init; }

    public string? Link { get; init; }

    public string[] Tests { get; init; } = [];

    public string[] Vars { get; init; } = [];

    public string? Null { get; init; }

    public string? Against { get; init; }

    public string? Response { get; init; }

    public string? Group { get; init; }

    public string? Count { get; init; }

    public bool Wants(string method) => Methods is null || Methods.Contains(method);

    public bool WantsAny(Func<string, bool> kind) => Methods is null || Methods.Any(kind);

    /// <summary>Whether any method needs the replicates' covariance, which plain bootstrap tests do not.</summary>
    public bool WantsCovariance =>
        Extras.HasFlag(Extras.Estimates)
        || WantsAny(m =>
            m.StartsWith("rao-scott", StringComparison.Ordinal)
            || m.EndsWith("-f", StringComparison.Ordinal)
            || m is "wald" or "wald-adjusted" or "wald-loglinear"
        );

    public bool WantsReplicates => WantsCovariance || WantsAny(method => method.StartsWith("bootstrap", StringComparison.Ordinal));
}

/// <summary>Results beyond the p-values. A study leaves out those that it does not summarise.</summary>
[Flags]
internal enum Extras
{
    None = 0,

    /// <summary>Standard errors and intervals, or a table's cells.</summary>
    Estimates = 1,
    Familywise = 2,
    All = Estimates | Familywise,

    /// <summary>Every margin of a table, and not only the one-way ones.</summary>
    EveryMargin = 4,
}
