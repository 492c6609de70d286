using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Analyses.Glm;
using DistBootstrap.Stats.Analyses.Glm.Families;
using DistBootstrap.Stats.Inference.Predictors;
using DistBootstrap.Stats.Numerics.Lanes;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.Fitting;

/// <summary>A maximum under the main weights. The last three are set when the score was asked for.</summary>
internal sealed record Fit(double[] Point, double Deviance, double ScoreForm, double Pearson, double[] Information);

/// <summary>Fits the full sample with the replicates' own kernels, every lane alike.</summary>
internal abstract class SampleFitter : IDisposable
{
    private protected LaneMemory Memory { get; } = new();

    public static SampleFitter Create(RegressionRows rows, double[] weights) =>
        LaneWidth.Create(new Factory(rows, weights), LaneWidth.Widest);

    /// <summary>Null when it does not converge.</summary>
    public abstract Fit? Maximise(Restriction restriction, double[] start, bool withScore);

    /// <summary>Σ w·score·z and the packed Σ w·curvature·zz′.</summary>
    public abstract (double[] Score, double[] Information) Sum(RowTerms terms);

    /// <summary>The rows' terms at a point, with every η moved by a shift. Writes η before the shift.</summary>
    public abstract RowTerms Terms(double[] point, double shift, double[] eta);

    /// <summary>For each column a, the packed Σ w·slope·z_a·zz′.</summary>
    public abstract double[] ThirdMoments(double[] slopes);

    public void Dispose() => Memory.Dispose();

    private sealed record Factory(RegressionRows Rows, double[] Weights) : ILaneFactory<SampleFitter>
    {
        public SampleFitter Create<T>()
            where T : unmanaged, ILanes<T> => new InLanes<T>(Rows, Weights);
    }

    private sealed unsafe class InLanes<T> : SampleFitter
        where T : unmanaged, ILanes<T>
    {
        private readonly RegressionRows rows;
        private readonly double[] weights;
        private readonly RowPass<T> pass;
        private readonly NewtonSystem<T> system;
        private readonly NewtonFit<T> fit;

        public InLanes(RegressionRows rows, double[] weights)
        {
            (this.rows, this.weights) = (rows, weights);
            pass = new RowPass<T>(rows, Memory);
            system = new NewtonSystem<T>(rows.Size, Memory);
            fit = new NewtonFit<T>(rows, pass, system, Memory);
            Lane.Broadcast(weights, pass.Weights);
        }

        public override Fit? Maximise(Restriction restriction, double[] start, bool withScore)
        {
            Lane.Broadcast(start, fit.Point);
            bool hasDispersion = Family.Of(rows.Likelihood).HasDispersion;
            double unit = 1;
            if (hasDispersion)
            {
                pass.Run(fit.Point, PassKind.Newton);
                unit = Lane.At(pass.Deviance, 0) / Vectors.Sum(weights);
                if (!double.IsFinite(unit))
                {
                    return null;
                }
            }

            if (rows.Likelihood == Likelihood.Gaussian)
            {
                system.Factor(pass.Information, pass.Score, restriction, unit);
                double deviance = Lane.At(pass.Deviance - system.Decrement, 0);
                Vectors.AddScaled(start = [.. start], 1, Lane.Gather(system.Step, rows.Size, 0));
                return new Fit(start, deviance, Lane.At(system.ScoreForm, 0), deviance, Information());
            }

            // Infinite roughness runs the fit until its step is negligible. The start overstates a dispersion, hence the margin.
            var accuracy = new Accuracy(hasDispersion ? Math.Max(1e-2 * unit, 1e-12) : 1, 1e100, new double[rows.Size]);
            fit.Run(restriction, Lane.Every<T>(), start, 1e300, accuracy, withScore);
            return T.Any(fit.Failed)
                ? null
                : new Fit(
                    Lane.Gather(fit.Point, rows.Size, 0),
                    Lane.At(fit.Deviance, 0),
                    Lane.At(fit.ScoreForm, 0),
                    Lane.At(fit.Pearson, 0),
                    Information()
                );
        }

        public override (double[] Score, double[] Information) Sum(RowTerms terms)
        {
            pass.Run(terms);
            return (Lane.Gather(pass.Score, rows.Size, 0), Information());
        }

        public override RowTerms Terms(double[] point, double shift, double[] eta)
        {
            Lane.Broadcast(point, fit.Point);
            return pass.Terms(fit.Point, shift, eta);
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

        private double[] Information() => Lane.Gather(pass.Information, Cholesky.Packed(rows.Size), 0);
    }
}
