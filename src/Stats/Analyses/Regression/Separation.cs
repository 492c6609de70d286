using DistBootstrap.Stats.Inference.Fitting;

namespace DistBootstrap.Stats.Analyses.Regression;

/// <summary>Finds the coefficients that have no finite estimate.</summary>
internal static class Separation
{
    /// <summary>A separated coefficient's variance is over this many times what it was at the start.</summary>
    private const double Inflation = 1e5;

    /// <summary>It also leaves the linear predictor a standard error of over 100.</summary>
    private const double EtaVariance = 1e4;

    /// <param name="fitted">The model.</param>
    /// <param name="curvature">What turns its start's metric into an information.</param>
    /// <param name="column">The values that a coefficient multiplies.</param>
    public static FittedModel Mark(FittedModel fitted, double curvature, Func<int, double[]> column)
    {
        bool IsSeparated(double[] contrast, int j)
        {
            double variance = fitted.Precision.InverseForm(contrast);
            return variance * curvature > Inflation * fitted.Start.Metric.InverseForm(contrast)
                && variance * column(j).Max(x => x * x) > EtaVariance;
        }

        return fitted with { Separated = [.. fitted.Basis.Contrasts.Select(IsSeparated)] };
    }
}
