using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Frames.Expressions;

namespace DistBootstrap.Stats.Inference.Results;

/// <summary>Everything that an analysis found. It depends only on the input and the seed.</summary>
internal sealed record AnalysisResult(
    string Command,
    string Title,
    double Alpha,
    RowCounts Rows,
    IReadOnlyList<TestResult> Tests,
    List<string> Warnings
)
{
    /// <summary>Null for a published table.</summary>
    public ReplicateSummary? Replicates { get; init; }

    public IReadOnlyList<Coefficient>? Coefficients { get; init; }

    public TableSummary? Table { get; init; }

    /// <summary>For clustered counts.</summary>
    public IReadOnlyList<GroupSummary>? Groups { get; init; }

    /// <summary>How the request was understood, where that is not plain from it.</summary>
    public List<string> Notes { get; init; } = [];
}

/// <param name="Used">n. For counts and published tables it is their total.</param>
/// <param name="Read">Rows in the data.</param>
/// <param name="OutsideDomain">Rows where --where was false or unknown.</param>
/// <param name="Missing">Rows of the domain that lack a model variable.</param>
internal sealed record RowCounts(long Used, int Read, int OutsideDomain, int Missing);

internal sealed record ReplicateSummary(Replication Design, ReplicateStatus[] Statuses)
{
    public int Failed { get; } =
        Statuses.Length - Statuses.AsSpan().Count(ReplicateStatus.Computed) - Statuses.AsSpan().Count(ReplicateStatus.Boundary);

    public int Used => Statuses.Length - Failed;
}

/// <summary>A separated coefficient has no finite estimate: its number is where the fit stopped, and it has no standard error.</summary>
internal sealed record Coefficient(string Name, double Estimate, double? StandardError, bool IsSeparated)
{
    /// <summary>The Wald interval, on t with ν + 1 − p degrees of freedom.</summary>
    public (double Low, double High)? Interval { get; init; }

    /// <summary>Its value in a replicate.</summary>
    public Func<int, double>? InReplicate { get; init; }
}

internal sealed record TestResult(string Hypothesis, string Statement, int Df, IReadOnlyList<MethodResult> Methods)
{
    private static readonly string[] Preference =
    [
        "bootstrap-lr-f",
        "bootstrap-lr",
        "rao-scott-lr",
        "rao-scott-f",
        "rao-scott-1",
        "cell-deff",
        "wald",
    ];

    public double[]? DesignEffects { get; init; }

    /// <summary>For one coefficient: its name, and the values that the bootstrap likelihood-ratio test does not reject.</summary>
    public (string Coefficient, double Low, double High)? Interval { get; init; }

    /// <summary>How often the naive test would reject a true hypothesis at α.</summary>
    public double? NaiveLevel { get; init; }

    /// <summary>Null when only naive tests could be computed.</summary>
    public MethodResult? Recommended => Preference.Select(Find).FirstOrDefault(method => method is not null);

    /// <summary>The recommended method, the others that allow for the design, and then the naive ones.</summary>
    public IEnumerable<MethodResult> InReadingOrder =>
        Methods.OrderBy(method =>
            ReferenceEquals(method, Recommended) ? 0
            : method.IsNaive ? 3
            : method.Replicates is null ? 2
            : 1
        );

    public MethodResult? Find(string name) => Methods.FirstOrDefault(method => method.Name == name);
}

internal sealed record MethodResult(string Name, double Statistic, double P)
{
    /// <summary>The degrees of freedom of a chi-squared reference, or the numerator's of an F.</summary>
    public double? Df { get; init; }

    public double? DenominatorDf { get; init; }

    /// <summary>The reference distribution of a bootstrap method.</summary>
    public BootstrapDistribution? Replicates { get; init; }

    /// <summary>The Monte Carlo standard error of a bootstrap p-value.</summary>
    public double? Mcse { get; init; }

    public double? FamilywiseP { get; set; }

    public bool IsNaive => Name.StartsWith("naive", StringComparison.Ordinal);

    /// <summary>True when the replicates can show no smaller p-value.</summary>
    public bool IsAtFloor => Replicates is not null && P <= Replicates.Floor;
}

/// <summary>A table's cells, with the first variable changing fastest, and its margins.</summary>
internal sealed record TableSummary(
    IReadOnlyList<string> Variables,
    IReadOnlyList<string[]> Levels,
    IReadOnlyList<Cell> Cells,
    IReadOnlyList<Cell> Margins
);

/// <summary>A cell, or with null for each collapsed variable, a cell of a margin.</summary>
internal sealed record Cell(string?[] Levels, double Proportion, double? StandardError, double? DesignEffect)
{
    public double? Expected { get; init; }

    /// <summary>Standardised by Rao and Scott's (8).</summary>
    public double? Residual { get; init; }
}

internal sealed record GroupSummary(
    string Name,
    long Units,
    int Clusters,
    double[] Proportions,
    double?[] DesignEffects,
    double? Clustering
);
