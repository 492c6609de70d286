using DistBootstrap.Stats.Designs.Replicates;

namespace DistBootstrap.Stats.Designs;

/// <summary>What to do with a stratum that has one cluster, which says nothing of its own variance.</summary>
internal enum LonelyRule
{
    Fail,
    Certainty,
    Collapse,
}

/// <summary>The design as the user described it.</summary>
internal sealed record DesignRequest
{
    public const int DefaultReplicates = 999;
    public const long DefaultSeed = 1;

    public string? Weight { get; init; }

    public string[] Strata { get; init; } = [];

    public string[] Cluster { get; init; } = [];

    public string? Fpc { get; init; }

    public bool Poisson { get; init; }

    /// <summary>The column of inclusion probabilities for Poisson sampling, where they are not 1/weight.</summary>
    public string? Inclusion { get; init; }

    public LonelyRule Lonely { get; init; }

    public int Replicates { get; init; } = DefaultReplicates;

    public long Seed { get; init; } = DefaultSeed;

    public double? Df { get; init; }

    public ReplicateType SuppliedType { get; init; } = ReplicateType.Bootstrap;

    public double[]? SuppliedScales { get; init; }

    /// <summary>True when the supplied columns multiply the main weight.</summary>
    public bool SuppliedAreFactors { get; init; }

    public IEnumerable<string> NumericColumns => new[] { Weight, Fpc, Inclusion }.OfType<string>();

    public IEnumerable<string> IdentifierColumns => Strata.Concat(Cluster);

    public static LonelyRule ParseLonely(string text) =>
        text switch
        {
            "fail" => LonelyRule.Fail,
            "certainty" => LonelyRule.Certainty,
            "collapse" => LonelyRule.Collapse,
            _ => throw new InputException(
                $"--lonely {text} is not a rule. {Spelling.Suggest(text, ["fail", "certainty", "collapse"], "rules")}"
            ),
        };

    public void Check()
    {
        string? problem = this switch
        {
            { Replicates: < 2 or > Limits.Replicates } =>
                $"--replicates {Replicates} is outside the limits. Give from 2 to {Limits.Replicates}.",
            { Df: not (null or (> 0 and < double.PositiveInfinity)) } => "--df must be positive. It is usually clusters minus strata.",
            { Poisson: true, Fpc: not null } => "--poisson and --fpc describe different designs. Give one.",
            { Poisson: false, Inclusion: not null } => "--inclusion applies to Poisson sampling. Add --poisson, or use --fpc.",
            { Poisson: true, Inclusion: null, Weight: null } =>
                "--poisson needs inclusion probabilities. Give --weight (for 1/weight) or --inclusion.",
            { Poisson: true, Inclusion: null, Cluster.Length: > 0 } =>
                "--poisson with --cluster needs each cluster's probability. Name it with --inclusion.",
            _ => null,
        };
        if (problem is not null)
        {
            throw new InputException(problem);
        }
    }
}
