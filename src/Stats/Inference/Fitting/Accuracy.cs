namespace DistBootstrap.Stats.Inference.Fitting;

/// <summary>
/// When a fit may stop. Distances are in standard errors, which is the metric of the information divided by the unit. If a step
/// of length d changes the information by at most the share κd, Newton's step ends within κd²/2 of the maximum, and a score
/// statistic T that is computed there is out by at most κ(1 + T) times that distance.
/// </summary>
/// <param name="Unit">The deviance that is worth 1 in a test statistic.</param>
/// <param name="Drift">κ, for the full sample.</param>
/// <param name="Deviations">The full sample's standard deviations along the axes. A replicate's κ grows as its own exceed them.</param>
internal sealed record Accuracy(double Unit, double Drift, double[] Deviations)
{
    /// <summary>Half of what docs/methods.md promises for each replicate statistic.</summary>
    public const double Statistic = 5e-7;

    /// <summary>The distance allowed between an estimate and the maximum.</summary>
    public const double Estimate = 1e-6;

    /// <summary>A squared step that is small enough whatever κ is. It ends a separated fit, whose deviance has that left to fall.</summary>
    public const double Negligible = 1e-11;
}

/// <summary>How an objective's information changes near its estimate. Knowing it saves passes, and changes no answer's accuracy.</summary>
/// <param name="Drift">The κ of <see cref="Accuracy"/>, for a unit of 1.</param>
/// <param name="ThirdDerivatives">For each axis, the packed derivative of the information along it; empty if not worth having.</param>
internal sealed record Smoothness(double Drift, double[] ThirdDerivatives)
{
    public const double Unbounded = 1e100;

    private const int MostAxesForThirdDerivatives = 64;

    public static Smoothness Unknown { get; } = new(Unbounded, []);

    public static bool ThirdDerivativesPay(IObjective objective) =>
        objective.Size <= MostAxesForThirdDerivatives && objective.Size * objective.Size <= objective.Rows;
}
