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

    public ObjectivePass<T> CreatePass<T>(LaneMemory memory)
        where T : unmanaged, ILanes<T> => new Pass<T>(this, memory);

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
