namespace DistBootstrap.Stats.Inference.Methods;

/// <summary>Results beyond the p-values. A study leaves out those that it does not summarise.</summary>
[Flags]
internal enum Extras
{
    None = 0,

    /// <summary>Standard errors and intervals, or a table's cells.</summary>
    Estimates = 1,
    Familywise = 2,
    All = Estimates | Familywise,
}

/// <summary>What to compute for each hypothesis.</summary>
/// <param name="Methods">Only these.</param>
/// <param name="Preferred">The first of these that can be computed is recommended.</param>
/// <param name="Alpha">The level of intervals.</param>
/// <param name="Extras">What else.</param>
internal sealed record TestPlan(Method[] Methods, Method[] Preferred, double Alpha, Extras Extras)
{
    private readonly Needs needs = Methods.Aggregate(
        Extras.HasFlag(Extras.Estimates) ? Needs.Covariance : Needs.Nothing,
        (all, method) => all | method.Needs
    );

    public bool WantsEstimates => Extras.HasFlag(Extras.Estimates);

    public bool WantsRefits => Has(Needs.Covariance) || Has(Needs.ReplicateStatistics);

    public bool Wants(Method method) => Array.IndexOf(Methods, method) >= 0;

    public bool Has(Needs need) => needs.HasFlag(need);
}
