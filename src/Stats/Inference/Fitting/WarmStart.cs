using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Analyses.Glm;
using DistBootstrap.Stats.Numerics.Lanes;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.Fitting;

/// <summary>
/// Brings a replicate close to its maximum cheaply, so that Newton's method usually needs one pass. It only proposes a start:
/// <see cref="NewtonFit{T}"/> alone decides that a fit has converged.
/// </summary>
internal sealed unsafe class WarmStart<T>(RegressionModel model, RowPass<T> pass, NewtonSystem<T> system, LaneMemory memory)
    where T : unmanaged, ILanes<T>
{
    private readonly int size = model.Rows.Size;
    private readonly int packed = Cholesky.Packed(model.Rows.Size);
    private readonly T* bent = memory.Take<T>(model.ThirdMoments.Length > 0 ? Cholesky.Packed(model.Rows.Size) : 0);
    private readonly T* remainder = memory.Take<T>(model.Rows.Size);
    private readonly T* move = memory.Take<T>(model.Rows.Size);

    // The score is expanded about the full-sample estimate plus this, where the information is known.
    private readonly T* centre = memory.Take<T>(model.Rows.Size);
    private readonly T* information = memory.Take<T>(Cholesky.Packed(model.Rows.Size));

    // That expansion's value at the full-sample estimate.
    private readonly T* score = memory.Take<T>(model.Rows.Size);

    // The more a pass with information costs beside one without, the more of those are worth trying.
    private readonly int mostScorePasses = Math.Min(8, 2 + (model.Rows.Size / 6));

    private T moved;

    /// <summary>Takes the last pass, which was at the full-sample estimate, as what is known of these replicates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reset()
    {
        new Span<T>(pass.Information, packed).CopyTo(new Span<T>(information, packed));
        new Span<T>(pass.Score, size).CopyTo(new Span<T>(score, size));
        new Span<T>(centre, size).Clear();
        moved = default;
    }

    /// <summary>
    /// Takes the last pass, which ended the full fit, in some lanes. A restricted maximum is about √T from a replicate's own
    /// estimate, and about √p from the sample's, so this is the better place to expand about.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveTo(T* estimate, T lanes)
    {
        moved = lanes;
        for (int k = 0; k < packed; k++)
        {
            information[k] = T.Select(lanes, pass.Information[k], information[k]);
        }

        for (int j = 0; j < size; j++)
        {
            centre[j] = lanes & (estimate[j] - model.Estimate[j]);
        }

        for (int i = 0; i < size; i++)
        {
            T sum = default;
            for (int j = 0; j < size; j++)
            {
                sum = T.Fma(information[Cholesky.Index(i, j)], centre[j], sum);
            }

            score[i] = T.Select(lanes, sum, score[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Propose(Restriction restriction, Accuracy accuracy, T live, bool withScore, T* point)
    {
        system.Factor(information, score, restriction, accuracy.Unit);
        T wanting = live & ~system.Unbounded;
        for (int j = 0; j < size; j++)
        {
            point[j] = (wanting & system.Step[j]) + model.Estimate[j];
            move[j] = system.Step[j] - centre[j];
        }

        // The squared distance at which one Newton pass will satisfy NewtonFit.
        T scoreRate = T.Fma(system.ScoreForm, 1 / accuracy.Unit, 1) * accuracy.Roughness;
        T goal = T.Min(Accuracy.Estimate, withScore ? Accuracy.Statistic / scoreRate : 1) * (accuracy.Unit / accuracy.Roughness);
        if (withScore && model.Family.CurvatureIsInformation)
        {
            goal = T.Min(goal, Accuracy.Statistic * Accuracy.Statistic * accuracy.Unit / (scoreRate * scoreRate));
        }

        T last = T.Select(moved, system.ScoreForm, system.Decrement);
        if (model.ThirdMoments.Length > 0)
        {
            // Bending typically leaves a tenth of its own correction.
            Bend(restriction, accuracy.Unit);
            wanting = Take(wanting, point, last) & (system.Decrement * 0.01 > goal);
        }

        for (int passes = 0; passes < mostScorePasses && T.Any(wanting); passes++)
        {
            pass.Run(point, PassKind.Score);
            system.Solve(pass.Score, restriction);

            // The factor is out by a few times the first correction's share of the whole move, and each step shrinks by that.
            wanting = Take(wanting, point, last) & (system.Decrement * system.Decrement * (passes == 0 ? 16 : 4) > goal * last);
            last = system.Decrement;
        }
    }

    // Takes the step in the lanes where steps are shrinking, and returns those.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T Take(T wanting, T* point, T last)
    {
        T shrinking = wanting & ~system.Unbounded & (system.Decrement < last * 0.25);
        for (int j = 0; j < size; j++)
        {
            point[j] = T.Select(shrinking, point[j] + system.Step[j], point[j]);
        }

        return shrinking;
    }

    // With the full sample's third derivatives K standing in for the replicate's, the move δ leaves the information I + Kδ
    // and the score −½ δ′Kδ along the free axes.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Bend(Restriction restriction, double unit)
    {
        new Span<T>(remainder, size).Clear();
        fixed (double* moments = model.ThirdMoments)
        {
            for (int i = 0, k = 0; i < size; i++)
            {
                for (int j = 0; j <= i; j++, k++)
                {
                    T change = default;
                    for (int a = 0; a < size; a++)
                    {
                        change = T.Fma(move[a], moments[(a * packed) + k], change);
                    }

                    bent[k] = information[k] + change;
                    remainder[i] -= change * move[j] * 0.5;
                    remainder[j] -= j == i ? default : change * move[i] * 0.5;
                }
            }
        }

        system.Factor(bent, remainder, restriction, unit);
    }
}
