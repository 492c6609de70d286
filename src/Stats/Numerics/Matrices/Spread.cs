using DistBootstrap.Stats.Numerics.Elementary;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace DistBootstrap.Stats.Numerics.Matrices;

/// <summary>
/// A covariance matrix held as vectors f with V = Σ f f′. The covariance of any linear function is then the same function of
/// each vector, and a table with more cells than replicates never needs its full matrix.
/// </summary>
internal sealed record Spread(int Size, IReadOnlyList<double[]> Factors)
{
    private const double RankTolerance = 1e-10;

    /// <summary>Takes the vectors one at a time, keeping no more of them than the matrix has rows.</summary>
    public static Spread Of(int size, int count, Action<int, double[]> fill)
    {
        if (count <= size)
        {
            double[][] factors = [.. Enumerable.Range(0, count).Select(_ => new double[size])];
            for (int i = 0; i < count; i++)
            {
                fill(i, factors[i]);
            }

            return new Spread(size, factors);
        }

        var packed = new double[Cholesky.Packed(size)];
        var vector = new double[size];
        for (int i = 0; i < count; i++)
        {
            fill(i, vector);
            for (int j = 0; j < size; j++)
            {
                Vectors.AddScaled(packed.AsSpan(Cholesky.Packed(j), j + 1), vector[j], vector);
            }
        }

        var root = new Cholesky(packed, size, Cholesky.Rounding);
        return new Spread(size, [.. Enumerable.Range(0, size).Where(j => root.Shares[j] > Cholesky.Rounding).Select(root.Column)]);
    }

    /// <summary>Eigenvalues, largest first, each with its unit vector.</summary>
    public static (double Value, double[] Vector)[] Eigen(double[] packed, int size)
    {
        if (size <= 1)
        {
            return size == 0 ? [] : [(packed[0], [1])];
        }

        Evd<double> evd = DenseMatrix.Create(size, size, (i, j) => packed[Cholesky.Index(i, j)]).Evd(Symmetricity.Symmetric);
        return
        [
            .. Enumerable
                .Range(0, size)
                .Select(i => (evd.D[i, i], evd.EigenVectors.Column(i).ToArray()))
                .OrderByDescending(pair => pair.Item1),
        ];
    }

    public Spread Map(int size, Func<double[], double[]> linear) => new(size, [.. Factors.Select(linear)]);

    public double Variance(int i) => Factors.Sum(factor => factor[i] * factor[i]);

    /// <summary>The largest eigenvalues, and v′V⁺v if V has that many that are not zero.</summary>
    public (double[] Eigenvalues, double? Form) Analyse(int rank, double[] vector)
    {
        // V = FF′ and F′F share their non-zero eigenvalues, so the smaller is used.
        bool dual = Factors.Count < Size;
        IReadOnlyList<double[]> side = dual ? Factors : Vectors.Transpose(Factors);
        (double Value, double[] Vector)[] pairs = Eigen(Cholesky.Gram(side), side.Count);
        double[] values =
        [
            .. Enumerable.Range(0, rank).Select(i => i < pairs.Length && pairs[i].Value > 1e-14 * pairs[0].Value ? pairs[i].Value : 0),
        ];
        if (!(values[^1] > RankTolerance * values[0]))
        {
            return (values, null);
        }

        double[] image = dual ? Vectors.Apply(Factors, vector) : vector;
        return (
            values,
            pairs.Take(rank).Sum(pair => Real.Pow(Vectors.Dot(pair.Vector, image), 2) / (dual ? pair.Value * pair.Value : pair.Value))
        );
    }

    /// <summary>v′V⁻¹v, or null when V is singular. Scaling first keeps units from deciding that.</summary>
    public double? InverseForm(double[] vector)
    {
        double[] scales = [.. Enumerable.Range(0, Size).Select(i => 1 / Math.Sqrt(Variance(i)))];
        return Factors.Count >= Size && Array.TrueForAll(scales, double.IsFinite)
            ? Map(Size, factor => Vectors.Times(factor, scales)).Analyse(Size, Vectors.Times(vector, scales)).Form
            : null;
    }
}
