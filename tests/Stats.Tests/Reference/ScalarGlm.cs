using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace DistBootstrap.Stats.Tests.Reference;

/// <summary>Textbook Fisher scoring on the raw model matrix, sharing no code with the kernels.</summary>
internal sealed class ScalarGlm(string family, double[][] columns, double[] y, double[] offset)
{
    private readonly Matrix<double> x = Matrix<double>.Build.DenseOfColumnArrays(columns);

    private bool HasDispersion => family.StartsWith("ga", StringComparison.Ordinal);

    /// <summary>Moves only the coefficients that are not held.</summary>
    public double[] Fit(double[] weights, double[] start, params int[] held)
    {
        Vector<double> beta = Vector<double>.Build.DenseOfArray([.. start]);
        int[] free = [.. Enumerable.Range(0, beta.Count).Except(held)];
        for (int iteration = 0; iteration < 2000 && free.Length > 0; iteration++)
        {
            (double deviance, Vector<double> score, Matrix<double> information, _) = Evaluate(weights, beta);
            Vector<double> own = Vector<double>.Build.Dense(free.Length, i => score[free[i]]);
            Vector<double> solved = Matrix<double>
                .Build.Dense(free.Length, free.Length, (i, j) => information[free[i], free[j]])
                .Solve(own);
            Vector<double> step = Vector<double>.Build.Dense(beta.Count, j => Array.IndexOf(free, j) is >= 0 and var i ? solved[i] : 0);
            while (!(Evaluate(weights, beta + step).Deviance <= deviance + 1e-8))
            {
                step /= 2;
            }

            beta += step;
            if (solved * own < 1e-19)
            {
                break;
            }
        }

        return [.. beta];
    }

    /// <summary>
    /// The likelihood ratio and the score statistic for holding some coefficients at the values that they have in a point.
    /// </summary>
    public (double Ratio, double Score) Test(double[] weights, double[] point, int[] held)
    {
        double full = Evaluate(weights, Vector<double>.Build.Dense(Fit(weights, point))).Deviance;
        (double restricted, Vector<double> score, Matrix<double> information, double pearson) = Evaluate(
            weights,
            Vector<double>.Build.Dense(Fit(weights, point, held))
        );
        double form = score * information.Solve(score);
        return HasDispersion ? (y.Length * Math.Log(restricted / full), form * y.Length / pearson) : (restricted - full, form);
    }

    private (double Deviance, Vector<double> Score, Matrix<double> Information, double Pearson) Evaluate(
        double[] weights,
        Vector<double> beta
    )
    {
        (double deviance, double pearson, Vector<double> eta) = (0, 0, x * beta);
        (double[] u, Matrix<double> weighted) = (new double[y.Length], x.Clone());
        for (int i = 0; i < y.Length; i++)
        {
            double at = eta[i] + offset[i];
            (double mu, double slope) = family switch
            {
                "gaussian" => (at, 1),
                "binomial/logit" => (SpecialFunctions.Logistic(at), SpecialFunctions.Logistic(at) * SpecialFunctions.Logistic(-at)),
                "binomial/probit" => (Normal.CDF(0, 1, at), Normal.PDF(0, 1, at)),
                "binomial/cloglog" => (1 - Math.Exp(-Math.Exp(at)), Math.Exp(at - Math.Exp(at))),
                "gamma/inverse" => (1 / at, -1 / (at * at)),
                _ => (Math.Exp(at), Math.Exp(at)),
            };
            (double variance, double unit) = family.Split('/')[0] switch
            {
                "gaussian" => (1, Math.Pow(y[i] - mu, 2)),
                "binomial" => (Math.Max(1e-300, mu * (1 - mu)), -2 * Math.Log(y[i] == 1 ? mu : 1 - mu)),
                "poisson" => (mu, 2 * ((y[i] > 0 ? y[i] * Math.Log(y[i] / mu) : 0) - y[i] + mu)),
                _ => (mu * mu, 2 * ((y[i] / mu) - 1 - Math.Log(y[i] / mu))),
            };
            deviance += weights[i] == 0 ? 0 : weights[i] * unit;
            pearson += weights[i] * Math.Pow(y[i] - mu, 2) / variance;
            u[i] = weights[i] * (y[i] - mu) * slope / variance;
            weighted.SetRow(i, x.Row(i) * (variance <= 1e-300 ? 0 : weights[i] * slope * slope / variance));
        }

        return (deviance, x.TransposeThisAndMultiply(Vector<double>.Build.Dense(u)), x.TransposeThisAndMultiply(weighted), pearson);
    }
}
