using DistBootstrap.Stats.Designs.Units;
using DistBootstrap.Stats.Inference.Methods;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.Tests;

internal static class Linearisation
{
    /// <summary>The covariance of some estimates, given each one's influence values.</summary>
    public static Spread Covariance(TotalVariance variance, int estimates, Func<int, double[]> influence) =>
        (long)estimates * variance.Length <= TotalVariance.MostNumbers
            ? variance.Covariance(estimates, influence)
            : throw new InputException(
                $"{TestPlan.VarianceOption} linearised passes the limit of {TotalVariance.MostNumbers:N0} estimates times clusters.",
                "Use replicates."
            );
}
