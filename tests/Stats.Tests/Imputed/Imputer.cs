using MathNet.Numerics.LinearAlgebra;

namespace DistBootstrap.Stats.Tests.Imputed;

/// <summary>
/// Proper imputations of y = x′β + u + e, where u is the cluster's and the two variances are known. Each draws β and every u from their
/// posterior, and then each y. A row is seen with an error whose variance is 0 if it is observed, infinite if it is missing, and in
/// between for plausible values.
/// </summary>
internal static class Imputer
{
    public const double ClusterSd = 0.4;

    /// <summary>Adds the columns pv1, pv2 and so on.</summary>
    public static void Impute(Made data, int count, Func<int, double[]> predictors, double[] errorVariances)
    {
        (int fixedEffects, double[] clusters, double[] truth) = (predictors(0).Length, data["psu"], data["y"]);
        int size = fixedEffects + (int)clusters.Max() + 1;
        Matrix<double> precision = Matrix<double>.Build.DenseDiagonal(size, size, j => j < fixedEffects ? 0 : 1 / (ClusterSd * ClusterSd));
        Vector<double> pull = Vector<double>.Build.Dense(size);
        (int At, double Value)[][] rows =
            [.. clusters.Select((psu, row) => predictors(row).Index().Append((fixedEffects + (int)psu, 1)).ToArray())];
        double[] seen =
            [.. truth.Zip(errorVariances, (y, variance) => double.IsFinite(variance) ? y + (Math.Sqrt(variance) * data.Normal()) : 0)];
        double[] trust = Array.ConvertAll(errorVariances, variance => 1 / (1 + variance));
        for (int row = 0; row < data.Rows; row++)
        {
            foreach ((int i, double one) in rows[row])
            {
                pull[i] += trust[row] * one * seen[row];
                foreach ((int j, double other) in rows[row])
                {
                    precision[i, j] += trust[row] * one * other;
                }
            }
        }

        var root = precision.Cholesky();
        for (int m = 1; m <= count; m++)
        {
            Vector<double> drawn = root.Solve(pull + (root.Factor * Vector<double>.Build.Dense(size, _ => data.Normal())));
            data.With($"pv{m}", row =>
                (trust[row] * seen[row])
                + ((1 - trust[row]) * rows[row].Sum(entry => entry.Value * drawn[entry.At]))
                + (Math.Sqrt(1 - trust[row]) * data.Normal())
            );
        }
    }
}
