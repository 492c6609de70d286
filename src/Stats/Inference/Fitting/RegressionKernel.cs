using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Analyses.Glm;
using DistBootstrap.Stats.Analyses.Glm.Families;
using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Inference.Jobs;
using DistBootstrap.Stats.Numerics.Lanes;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.Fitting;

/// <summary>Refits one vector of replicates: in full, and under each hypothesis with θ₂ held at the full-sample estimate.</summary>
internal sealed unsafe class RegressionKernel<T> : IPanelKernel
    where T : unmanaged, ILanes<T>
{
    private readonly RegressionModel model;
    private readonly int size;
    private readonly RowPass<T> pass;
    private readonly NewtonSystem<T> system;
    private readonly NewtonFit<T> fit;
    private readonly WarmStart<T>? start;
    private readonly Restriction[] restrictions;
    private readonly Accuracy[] accuracies;
    private readonly T* score;
    private readonly T* output;
    private BoundaryEstimate? boundary;

    public RegressionKernel(RegressionModel model, LaneMemory memory)
    {
        this.model = model;
        size = model.Rows.Size;
        pass = new RowPass<T>(model.Rows, memory, withWeights: !model.MapsToSums);
        system = new NewtonSystem<T>(size, memory);
        fit = new NewtonFit<T>(model.Rows, pass, system, memory);
        start = model.Rows.Likelihood == Likelihood.Gaussian ? null : new WarmStart<T>(model, pass, system, memory);
        score = memory.Take<T>(size + 1);
        output = memory.Take<T>(model.Width);
        Lane.Broadcast(model.Information, pass.Information);
        restrictions = [Restriction.None(size), .. model.Restrictions];
        accuracies = new Accuracy[restrictions.Length];
        for (int i = 0; i < accuracies.Length; i++)
        {
            system.Factor(pass.Information, score, restrictions[i], model.Unit);
            accuracies[i] = new Accuracy(model.Unit, model.Roughness, system.Deviations());
        }
    }

    public void Run(FactorBatch batch, Span<double> results)
    {
        for (int vector = 0, length = T.Count * model.Width; vector < batch.Vectors; vector++)
        {
            Run(batch[vector], results.Slice(vector * length, length));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(double* factors, Span<double> results)
    {
        T total = model.Map.Apply(factors, model.MapsToSums ? pass.Information : pass.Weights);
        if (model.MapsToSums)
        {
            total = pass.Score[size + 1];
        }
        else
        {
            pass.Run(model.Terms);
        }

        // Later passes overwrite the score and the deviance at the full-sample estimate.
        for (int j = 0; j <= size; j++)
        {
            score[j] = pass.Score[j];
        }

        start?.Reset();
        *output = ~(total > 0) & (int)ReplicateStatus.NoWeight;
        Outcome full = Refit(0, withScore: false);
        Mark(Live & full.Weak, ReplicateStatus.Boundary);
        if (model.Family.HasDispersion)
        {
            Mark(Live & ~(full.Deviance > score[size] * 1e-12), ReplicateStatus.NoResidual);
        }

        for (int j = 0; j < size; j++)
        {
            output[1 + j] = fit.Point[j];
        }

        if (T.Any(Live & full.Weak))
        {
            MendEstimates(Live & full.Weak);
        }

        start?.MoveTo(fit.Point, Live & ~full.Weak);
        for (int h = 0; h < model.Restrictions.Length; h++)
        {
            Outcome restricted = Refit(h + 1, model.WithScore);
            T ratio = model.Family.HasDispersion
                ? LaneMath.Log(restricted.Deviance / full.Deviance) * model.SampleSize
                : restricted.Deviance - full.Deviance;
            T statistic = model.Family.HasDispersion ? restricted.ScoreForm * model.SampleSize / restricted.Pearson : restricted.ScoreForm;
            output[model.RatioAt(h)] = T.Max(default, ratio);
            output[model.RatioAt(h) + 1] = model.WithScore ? statistic : default;
            Mark(Live & ~(output[model.RatioAt(h) + 1] > -1), ReplicateStatus.NotConcave);
        }

        for (int k = 1; k < model.Width; k++)
        {
            output[k] = T.Select(Live, output[k], double.NaN);
        }

        Lane.Scatter(output, model.Width, results);
    }

    private T Live => *output < (int)ReplicateStatus.NoWeight;

    private void Mark(T lanes, ReplicateStatus status) => *output = T.Select(lanes, (int)status, *output);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Outcome Refit(int which, bool withScore)
    {
        (Restriction restriction, Accuracy accuracy) = (restrictions[which], accuracies[which]);
        if (start is not null)
        {
            start.Propose(restriction, accuracy, Live, withScore, fit.Point);
            fit.Run(restriction, Live, model.Estimate, score[size], accuracy, withScore);
            Mark(fit.Failed, ReplicateStatus.NotConverged);
            Mark(fit.Unbounded, ReplicateStatus.NotConcave);
            return new Outcome(fit.Deviance, fit.ScoreForm, fit.Pearson, fit.Weak);
        }

        // Least squares is quadratic, so the first step is the refit.
        system.Factor(pass.Information, score, restriction, accuracy.Unit);
        for (int j = 0; j < size; j++)
        {
            fit.Point[j] = system.Step[j] + model.Estimate[j];
        }

        Mark(Live & system.Unbounded, ReplicateStatus.NotConcave);
        T deviance = score[size] - system.Decrement;
        return new Outcome(deviance, system.ScoreForm, deviance, system.Flat);
    }

    private void MendEstimates(T lanes)
    {
        boundary ??= new BoundaryEstimate(model);
        for (int lane = 0; lane < T.Count; lane++)
        {
            if (Lane.IsSet(lanes, lane))
            {
                double[] mended = boundary.Mend(
                    Lane.Gather(fit.Point, size, lane),
                    Lane.Gather(pass.Information, Cholesky.Packed(size), lane),
                    Lane.Gather(score, size, lane)
                );
                Lane.Set(output + 1, lane, mended);
            }
        }
    }

    private readonly record struct Outcome(T Deviance, T ScoreForm, T Pearson, T Weak);
}
