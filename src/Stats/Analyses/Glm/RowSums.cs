using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Inference.Fitting;
using DistBootstrap.Stats.Inference.Predictors;
using DistBootstrap.Stats.Numerics.Lanes;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Analyses.Glm;

/// <summary>Sums over a model's rows under the main weights, and a maximiser that shares their native memory.</summary>
internal abstract class RowSums : IDisposable
{
    public abstract Maximiser Maximiser { get; }

    public static RowSums Create(GlmObjective model, double[] weights) => LaneWidth.Create(new Factory(model, weights), LaneWidth.Widest);

    /// <summary>Σ w·a·z and the packed Σ w·b·zz′, for a number a and a number b in each row.</summary>
    public abstract (double[] Vector, double[] Matrix) Sum(double[] a, double[] b);

    /// <summary>The rows' terms at a point, with every η moved by a shift. Writes η before the shift.</summary>
    public abstract RowTerms Terms(double[] point, double shift, double[] eta);

    /// <summary>For each column a, the packed Σ w·slope·z_a·zz′.</summary>
    public abstract double[] ThirdMoments(double[] slopes);

    public void Dispose() => Maximiser.Dispose();

    private sealed record Factory(GlmObjective Model, double[] Weights) : ILaneFactory<RowSums>
    {
        public RowSums Create<T>()
            where T : unmanaged, ILanes<T> => new InLanes<T>(Model, Weights);
    }

    private sealed unsafe class InLanes<T> : RowSums
        where T : unmanaged, ILanes<T>
    {
        private readonly PredictorRows rows;
        private readonly double[] weights;
        private readonly RowPass<T> pass;
        private readonly T* lanePoint;

        public InLanes(GlmObjective model, double[] weights)
        {
            (rows, this.weights) = (model.Predictors, weights);
            var memory = new LaneMemory();
            pass = new RowPass<T>(model, memory);
            lanePoint = memory.Take<T>(rows.Size);
            Maximiser = new Maximiser<T>(model, pass, weights, memory);
        }

        public override Maximiser Maximiser { get; }

        public override (double[] Vector, double[] Matrix) Sum(double[] a, double[] b)
        {
            pass.Run(new RowTerms(b, a, b));
            return (Lane.Gather(pass.Score, rows.Size, 0), Lane.Gather(pass.Information, Cholesky.Packed(rows.Size), 0));
        }

        public override RowTerms Terms(double[] point, double shift, double[] eta)
        {
            Lane.Broadcast(point, lanePoint);
            return pass.Terms(lanePoint, shift, eta);
        }

        // Here the lanes hold different columns, each as a weight.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override double[] ThirdMoments(double[] slopes)
        {
            int packed = Cholesky.Packed(rows.Size);
            var moments = new double[rows.Size * packed];
            for (int first = 0; first < rows.Size; first += T.Count)
            {
                int lanes = Math.Min(T.Count, rows.Size - first);
                for (int row = 0; row < rows.Count; row++)
                {
                    for (int lane = 0; lane < lanes; lane++)
                    {
                        ((double*)(pass.Weights + row))[lane] = weights[row] * rows.At(row, first + lane);
                    }
                }

                pass.Run(new RowTerms(slopes, slopes, slopes));
                for (int k = 0; k < packed * lanes; k++)
                {
                    moments[(first * packed) + k] = ((double*)(pass.Information + (k % packed)))[k / packed];
                }
            }

            Lane.Broadcast(weights, pass.Weights);
            return moments;
        }
    }
}
