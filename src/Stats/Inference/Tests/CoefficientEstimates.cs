using DistBootstrap.Stats.Inference.Fitting;
using DistBootstrap.Stats.Inference.Results;
using DistBootstrap.Stats.Numerics.Distributions;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.Tests;

/// <summary>
/// A model's coefficients with their errors. They refer back to this, which therefore holds nothing that only tests need.
/// </summary>
internal sealed class CoefficientEstimates(FittedModel model, Spread? covariance, ReplicateResults replicates, double residualDf)
{
    private double[][] Loadings => field ??= [.. model.Basis.Contrasts.Select(contrast => Vectors.Apply(covariance!.Factors, contrast))];

    public static double? Variance(Spread? covariance, double[] contrast) =>
        covariance?.Factors.Select(factor => Vectors.Dot(contrast, factor)).Sum(loading => loading * loading);

    public Coefficient[] All(double alpha, string? ratioName)
    {
        double? t = residualDf > 0 ? Math.Sqrt(Tails.Critical(x => Tails.F(x, 1, residualDf), alpha)) : null;
        Coefficient Describe(double[] contrast, int j)
        {
            double estimate = model.Estimates[j];
            double? error = !model.Separated[j] && Variance(covariance, contrast) is >= 0 and var variance ? Math.Sqrt(variance) : null;
            var coefficient = new Coefficient(model.Names[j], estimate, error)
            {
                WaldInterval = t * error is { } margin ? [estimate - margin, estimate + margin] : null,
                Separated = model.Separated[j] ? true : null,
                FindCovariance = error is null ? null : () => CovarianceOf(j),
                CompleteDf = residualDf,
                InReplicate = replicate => Vectors.Dot(contrast, replicates.Of(replicate, RefitModel.EstimateAt, model.Size)),
            };
            return ratioName is null ? coefficient : coefficient.WithRatio(ratioName);
        }

        return [.. model.Basis.Contrasts.Select(Describe)];
    }

    private double?[] CovarianceOf(int j) =>
        [.. Loadings.Select((other, k) => model.Separated[k] ? (double?)null : Vectors.Dot(Loadings[j], other))];
}
