using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Lanes;
using DistBootstrap.Stats.Matrices;

namespace DistBootstrap.Stats.Regression.Fitting;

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

    // The more a pass with information costs beside one without, the more of those are worth trying.
    private readonly int mostScorePasses = Math.Min(8, 2 + (model.Rows.Size / 6));

    /// <summary>Writes a start from the replicate's information and score at the full-sample estimate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Propose(T* information, T* score, Restriction restriction, Accuracy accuracy, T live, bool withScore, T* point)
    {
        system.Factor(information, score, restriction, accuracy.Unit);
        T trusted = live & ~system.Unbounded;
        for (int j = 0; j < size; j++)
        {
            point[j] = (trusted & system.Step[j]) + model.Estimate[j];
        }

        // The squared distance at which one Newton pass will satisfy NewtonFit.
        T scoreRate = T.Fma(system.ScoreForm, 1 / accuracy.Unit, 1) * accuracy.Roughness;
        T goal = T.Min(Accuracy.Estimate, withScore ? Accuracy.Statistic / scoreRate : 1) * (accuracy.Unit / accuracy.Roughness);
        if (withScore && model.Family.CurvatureIsInformation)
        {
            goal = T.Min(goal, Accuracy.Statistic * Accuracy.Statistic * accuracy.Unit / (scoreRate * scoreRate));
        }

        T last = system.Decrement;
        T wanting = trusted & (last > goal);
        if (model.ThirdMoments.Length > 0)
        {
            Bend(information, restriction, accuracy.Unit);
            wanting = Take(wanting, point, ref last, goal);
        }

        for (int passes = 0; passes < mostScorePasses && T.Any(wanting); passes++)
        {
            pass.Run(point, PassKind.Score);
            system.Solve(pass.Score, restriction);
            wanting = Take(wanting, point, ref last, goal);
        }
    }

    // Takes the step where steps are shrinking, and returns the lanes whose next one, at that rate, would still pass the goal.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T Take(T wanting, T* point, ref T last, T goal)
    {
        T step = system.Decrement;
        T shrinking = wanting & ~system.Unbounded & (step < last * 0.25);
        for (int j = 0; j < size; j++)
        {
            point[j] = T.Select(shrinking, point[j] + system.Step[j], point[j]);
        }

        T next = step * step * 4 / last;
        last = step;
        return shrinking & (next > goal);
    }

    // With the full sample's third derivatives K standing in for the replicate's, the step δ leaves the information I + Kδ
    // and the score −½ δ′Kδ along the free axes.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Bend(T* information, Restriction restriction, double unit)
    {
        T* step = system.Step;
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
                        change = T.Fma(step[a], moments[(a * packed) + k], change);
                    }

                    bent[k] = information[k] + change;
                    remainder[i] -= change * step[j] * 0.5;
                    remainder[j] -= j == i ? default : change * step[i] * 0.5;
                }
            }
        }

        system.Factor(bent, remainder, restriction, unit);
    }
}
