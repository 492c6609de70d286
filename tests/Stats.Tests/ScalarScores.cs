using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace DistBootstrap.Stats.Tests;

/// <summary>The null-imposed tests of a logistic regression, straight from their definitions. Every stratum has two clusters.</summary>
internal sealed class ScalarScores
{
    private readonly Vector<double>[] scores;
    private readonly Matrix<double>[] informations;
    private readonly Matrix<double> tested;
    private readonly Matrix<double> otherInverse;
    private readonly int others;

    /// <param name="data">With y, w and psu, which counts from 0.</param>
    /// <param name="other">The untested predictors, after the intercept.</param>
    /// <param name="held">The tested predictors.</param>
    /// <param name="values">Their null values.</param>
    public ScalarScores(Made data, string[] other, string[] held, params double[] values)
    {
        string[] names = [.. other, .. held];
        others = other.Length + 1;
        int size = names.Length + 1;
        var x = Matrix<double>.Build.Dense(data.Rows, size, (row, j) => j == 0 ? 1 : data[names[j - 1]][row]);
        var beta = Vector<double>.Build.Dense(size, j => j < others ? 0 : values.ElementAtOrDefault(j - others));
        scores = new Vector<double>[(int)data["psu"].Max() + 1];
        informations = new Matrix<double>[scores.Length];
        for (int step = 0; step < 12; step++)
        {
            Array.Fill(scores, Vector<double>.Build.Dense(size));
            Array.Fill(informations, Matrix<double>.Build.Dense(size, size));
            foreach ((int row, Vector<double> own) in x.EnumerateRowsIndexed())
            {
                (int g, double w, double mean) = ((int)data["psu"][row], data["w"][row], 1 / (1 + Math.Exp(-(own * beta))));
                scores[g] += w * (data["y"][row] - mean) * own;
                informations[g] += w * mean * (1 - mean) * own.OuterProduct(own);
            }

            Vector<double> move = Information.SubMatrix(0, others, 0, others).Solve(Sum(scores).SubVector(0, others));
            beta.SetSubVector(0, others, beta.SubVector(0, others) + move);
        }

        int q = held.Length;
        otherInverse = Information.SubMatrix(0, others, 0, others).Inverse();
        Matrix<double> raw = (-otherInverse * Information.SubMatrix(0, others, others, q)).Stack(Matrix<double>.Build.DenseIdentity(q));
        tested = raw * (raw.Transpose() * Information * raw).Cholesky().Factor.Transpose().Inverse();
    }

    private Matrix<double> Information => informations.Aggregate((a, b) => a + b);

    /// <summary>The score-f test after the signs in the bits of a number, of which 0 is the sample.</summary>
    public (double Ratio, double P) ScoreF(int signs = 0)
    {
        Vector<double>[] signed = [.. scores.Select((score, g) => ((signs >> g) & 1) == 1 ? -score : score)];
        Vector<double> step = otherInverse * Sum(signed).SubVector(0, others);
        Vector<double>[] s =
        [
            .. signed.Select((score, g) => (score - (informations[g].SubMatrix(0, score.Count, 0, others) * step)) * tested),
        ];
        Matrix<double> variance = s.Chunk(2).Select(pair => (pair[0] - pair[1]).OuterProduct(pair[0] - pair[1])).Aggregate((a, b) => a + b);
        (double nu, int q) = (s.Length / 2, tested.ColumnCount);
        double ratio = Sum(s) * Sum(s) / variance.Trace();
        double delta = Math.Pow(variance.Trace(), 2) / (variance * variance).Trace();
        double d = delta >= nu ? q : Math.Clamp((((nu + 1) * delta) - 2) / (nu - delta), 1, q);
        return (ratio, 1 - FisherSnedecor.CDF(d, d * nu, ratio));
    }

    /// <summary>The wild p-value over every choice of signs.</summary>
    public double WildP()
    {
        double own = ScoreF().P * (1 + 1e-9);
        return Enumerable.Range(0, 1 << (scores.Length - 1)).Average(signs => ScoreF(signs).P <= own ? 1.0 : 0);
    }

    private static Vector<double> Sum(Vector<double>[] vectors) => vectors.Aggregate((a, b) => a + b);
}
