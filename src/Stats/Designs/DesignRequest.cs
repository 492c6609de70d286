using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Frames.Columns;

namespace DistBootstrap.Stats.Designs;

/// <summary>What to do with a stratum that has one cluster, which says nothing of its own variance.</summary>
internal enum LonelyRule
{
    Fail,
    Certainty,
    Collapse,
}

/// <summary>The design as the user described it: the values of <see cref="DesignOptions"/>.</summary>
internal sealed record DesignRequest(OptionValues Values)
{
    public string? Weight => Values.Get(DesignOptions.Weight);

    public string[] Strata => Values.Get(DesignOptions.Strata);

    public string[] Cluster => Values.Get(DesignOptions.Cluster);

    public string? Fpc => Values.Get(DesignOptions.Fpc);

    public bool Poisson => Values.Get(DesignOptions.Poisson);

    public string? Inclusion => Values.Get(DesignOptions.Inclusion);

    public int Replicates => Values.Get(DesignOptions.Replicates);

    public double? Df => Values.Get(DesignOptions.Df);

    public ReplicateType Type => Values.Get(ReplicateType.TypeOption);

    public bool HasFactors => Values.Get(DesignOptions.ReplicateFactors);

    /// <summary>In the order that they apply.</summary>
    public IWeightAdjustment[] Adjustments => HasFactors ? [new FactorsToWeights()] : [];

    public IEnumerable<ColumnUse> NumericColumns =>
        new[] { DesignOptions.Weight, DesignOptions.Fpc, DesignOptions.Inclusion }
            .Where(Values.Has)
            .Select(option => new ColumnUse(Values.Get(option)!, option));

    public IEnumerable<ColumnUse> IdentifierColumns =>
        new[] { DesignOptions.Strata, DesignOptions.Cluster }.SelectMany(option =>
            Values.Get(option).Select(name => new ColumnUse(name, option))
        );

    public DesignRequest With<T>(Option<T> option, T value) => new(Values.With(option, value));

    public void Check()
    {
        (Option poisson, Option inclusion) = (DesignOptions.Poisson, DesignOptions.Inclusion);
        Problem? problem = this switch
        {
            { Replicates: < 2 or > Limits.Replicates } => new(
                $"{DesignOptions.Replicates} {Replicates} is outside the limits.",
                $"Give from 2 to {Limits.Replicates}."
            ),
            { Df: not (null or (> 0 and < double.PositiveInfinity)) } => new(
                $"{DesignOptions.Df} must be positive.",
                "It is usually clusters minus strata."
            ),
            { Poisson: true, Fpc: not null } => new($"{poisson} and {DesignOptions.Fpc} describe different designs.", "Give one."),
            { Poisson: false, Inclusion: not null } => new(
                $"{inclusion} applies to Poisson sampling.",
                $"Add {poisson}, or use {DesignOptions.Fpc}."
            ),
            { Poisson: true, Inclusion: null, Weight: null } => new(
                $"{poisson} needs inclusion probabilities.",
                $"Give {DesignOptions.Weight} (for 1/weight) or {inclusion}."
            ),
            { Poisson: true, Inclusion: null, Cluster.Length: > 0 } => new(
                $"{poisson} with {DesignOptions.Cluster} needs each cluster's probability.",
                $"Name it with {inclusion}."
            ),
            _ => null,
        };
        problem?.Raise();
    }
}
