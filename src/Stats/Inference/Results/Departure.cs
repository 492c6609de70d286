using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.Results;

/// <summary>How far the data lie from a hypothesis, in q numbers that are zero on average when it holds.</summary>
/// <param name="Gap">Those numbers.</param>
/// <param name="Covariance">Their design covariance, packed.</param>
/// <param name="Df">The degrees of freedom that a test would give that.</param>
internal sealed record Departure(double[] Gap, double[] Covariance, double Df)
{
    private const double Singular = 1e-10;

    /// <summary>The factor of the covariance; null when that is singular.</summary>
    public Cholesky? Root =>
        new Cholesky(Covariance, Gap.Length, Singular) is var root && Array.TrueForAll(root.Shares, share => share > Singular)
            ? root
            : null;

    /// <summary>Wald's statistic.</summary>
    public double? Form => Root?.InverseForm(Gap);

    /// <summary>For the adjusted Wald test, which allows for the noise in the inverse of a covariance on ν degrees of freedom.</summary>
    /// <param name="gap">The q numbers.</param>
    /// <param name="deviations">For each, numbers whose squares sum to its variance.</param>
    /// <param name="designDf">ν, which is at least q.</param>
    public static Departure Adjusted(double[] gap, double[][] deviations, double designDf)
    {
        (double[] covariance, double df) = (Cholesky.Gram(deviations), designDf - gap.Length + 1);
        Vectors.Scale(covariance, designDf / df);
        return new Departure(gap, covariance, df);
    }
}

/// <summary>What one imputation's test hands to the pooling. Its numbers must mean the same in every imputation.</summary>
/// <param name="Score">The scores at the restricted fit.</param>
/// <param name="Wald">The estimates less their null values.</param>
/// <param name="Axes">Tells apart numbers that do not, where the coefficients' names do not.</param>
internal sealed record Evidence(Departure? Score, Departure? Wald, string Axes = "");
