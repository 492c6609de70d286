using DistBootstrap.Stats.Inference.Fitting;
using DistBootstrap.Stats.Numerics.Lanes;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Tests.Extension;

/// <summary>A normal model with two linear predictors a row: the mean θ₀ + θ₁g, and the log standard deviation θ₂ + θ₃g.</summary>
internal sealed record MeanAndSpread(double[] Y, double[] Group) : IObjective
{
    public int Size => 4;

    public int Rows => Y.Length;

    public bool HasDispersion => false;

    public bool IsQuadratic => false;

    // Every pass gives the expected information, so Newton's method is Fisher scoring here.
    public bool CurvatureIsInformation => true;

    public static MeanAndSpread Read(BinaryReader reader) => new(reader.ReadArray<double>(), reader.ReadArray<double>());

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(Y);
        writer.WriteArray(Group);
    }

    public RowScores ScoresAt(double[] point)
    {
        double Precision(int row) => Math.Exp(-point[2] - (point[3] * Group[row]));
        double[] Both(int row, double mean, double spread) => [mean, mean * Group[row], spread, spread * Group[row]];
        double[] Score(int row)
        {
            double z = (Y[row] - point[0] - (point[1] * Group[row])) * Precision(row);
            return Both(row, z * Precision(row), (z * z) - 1);
        }

        double[] Information(int row, double[] d) =>
            Both(row, Math.Pow(Precision(row), 2) * (d[0] + (d[1] * Group[row])), 2 * (d[2] + (d[3] * Group[row])));
        return new RowScores(new Each(Rows, Score), direction => new Each(Rows, row => Information(row, direction)));
    }

    public ObjectivePass<T> CreatePass<T>(LaneMemory memory)
        where T : unmanaged, ILanes<T> => new Pass<T>(this, memory);

    private sealed record Each(int Rows, Func<int, double[]> Vector) : IRowVectors
    {
        public double[] Along(double[] direction) => [.. Enumerable.Range(0, Rows).Select(row => Vectors.Dot(Vector(row), direction))];

        public void AddTo(Span<double> sum, int row, double weight) => Vectors.AddScaled(sum, weight, Vector(row));
    }

    private sealed unsafe class Pass<T>(MeanAndSpread model, LaneMemory memory) : ObjectivePass<T>(model.Size, model.Rows, memory)
        where T : unmanaged, ILanes<T>
    {
        public override void Run(T* point, PassKind kind)
        {
            new Span<T>(Score, model.Size).Clear();
            new Span<T>(Information, Cholesky.Packed(model.Size)).Clear();
            Deviance = default;
            for (int row = 0; row < model.Rows; row++)
            {
                (double g, T weight) = (model.Group[row], Weights[row]);
                T logSd = point[2] + (point[3] * g);
                T precision = LaneMath.Exp(-logSd);
                T z = (model.Y[row] - point[0] - (point[1] * g)) * precision;
                Deviance += weight * ((z * z) + logSd + logSd);
                Add(0, g, weight * z * precision, weight * precision * precision);
                Add(2, g, weight * ((z * z) - 1), weight * 2);
            }
        }

        private void Add(int first, double g, T score, T information)
        {
            Score[first] += score;
            Score[first + 1] += score * g;
            Information[Cholesky.Index(first, first)] += information;
            Information[Cholesky.Index(first + 1, first)] += information * g;
            Information[Cholesky.Index(first + 1, first + 1)] += information * g * g;
        }
    }
}
