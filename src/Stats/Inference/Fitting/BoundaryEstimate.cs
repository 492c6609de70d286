using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.Fitting;

/// <summary>
/// A replicate can separate a level or lose all its rows. Its test statistics still have limits, but a coefficient is then
/// infinite or undefined. Leaving the replicate out of the covariance would drop the most extreme ones, so that coefficient
/// takes its linearised value θ̂ + Î⁻¹S*(θ̂) instead.
/// </summary>
internal sealed class BoundaryEstimate
{
    private const double VarianceGrowth = 1e4;

    private readonly RefitModel model;
    private readonly Cholesky sample;
    private readonly double[] variances;

    public BoundaryEstimate(RefitModel model)
    {
        this.model = model;
        sample = new Cholesky(model.Information, model.Size, Cholesky.Rounding);
        variances = [.. model.Basis.Contrasts.Select(contrast => sample.InverseForm(contrast))];
    }

    public double[] Mend(double[] point, double[] information, double[] startingScore)
    {
        Vectors.AddScaled(information, 1e-9, model.Information);
        var replicate = new Cholesky(information, point.Length, Cholesky.Rounding);
        double[] linearised = sample.Solve(startingScore);
        Vectors.AddScaled(linearised, 1, model.Estimate);
        double[] coefficients = model.Basis.Coefficients(point);
        for (int j = 0; j < coefficients.Length; j++)
        {
            if (replicate.InverseForm(model.Basis.Contrasts[j]) > VarianceGrowth * variances[j])
            {
                coefficients[j] = Vectors.Dot(model.Basis.Contrasts[j], linearised);
            }
        }

        return Vectors.Apply(model.Basis.Coordinates, coefficients);
    }
}
