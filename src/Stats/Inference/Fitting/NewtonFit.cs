using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Analyses.Glm;
using DistBootstrap.Stats.Analyses.Glm.Families;
using DistBootstrap.Stats.Inference.Predictors;
using DistBootstrap.Stats.Numerics.Lanes;

namespace DistBootstrap.Stats.Inference.Fitting;

/// <summary>How close to its maximum a fit must come.</summary>
/// <param name="Unit">The deviance that is worth 1 in a test statistic.</param>
/// <param name="Roughness">κ: a step of length d, in standard errors, changes the information by no more than the share κd.</param>
/// <param name="Deviations">The full sample's standard deviations along the axes. A replicate with larger ones is rougher.</param>
internal sealed record Accuracy(double Unit, double Roughness, double[] Deviations)
{
    /// <summary>Half of what docs/methods.md promises for each replicate statistic.</summary>
    public const double Statistic = 5e-7;

    /// <summary>In standard errors.</summary>
    public const double Estimate = 1e-6;

    /// <summary>A squared step that is small enough whatever the roughness. It ends a separated fit.</summary>
    public const double Negligible = 1e-11;
}

/// <summary>
/// Newton's method with step halving, in every lane at once. A lane that has finished keeps its point, so later passes give it
/// the same numbers again and its neighbours cannot change its answer.
/// </summary>
internal sealed unsafe class NewtonFit<T>(RegressionRows rows, RowPass<T> pass, NewtonSystem<T> system, LaneMemory memory)
    where T : unmanaged, ILanes<T>
{
    private const int MostPasses = 150;

    private readonly int size = rows.Size;
    private readonly Family family = Family.Of(rows.Likelihood);
    private readonly T* accepted = memory.Take<T>(rows.Size);

    /// <summary>The start on the way in, and the estimate on the way out.</summary>
    public T* Point { get; } = memory.Take<T>(rows.Size);

    public T Deviance { get; private set; }

    /// <summary>S′I⁻¹S; NaN where the information is not positive.</summary>
    public T ScoreForm { get; private set; }

    public T Pearson { get; private set; }

    public T Failed { get; private set; }

    /// <summary>Failed lanes whose likelihood has no maximum.</summary>
    public T Unbounded { get; private set; }

    /// <summary>Lanes in which some direction has all but lost its information.</summary>
    public T Weak { get; private set; }

    /// <param name="restriction">The axes that may move.</param>
    /// <param name="live">The lanes to fit.</param>
    /// <param name="retreat">A point to fall back toward if the start is worse than it.</param>
    /// <param name="retreatDeviance">The deviance there.</param>
    /// <param name="accuracy">When to stop.</param>
    /// <param name="withScore">Whether to finish with the score statistic.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Restriction restriction, T live, double[] retreat, T retreatDeviance, Accuracy accuracy, bool withScore)
    {
        Lane.Broadcast(retreat, accepted);
        (T active, T best, T scoreError) = (live, retreatDeviance, default);
        for (int passes = 1; ; passes++)
        {
            pass.Run(Point, PassKind.Newton);
            system.Factor(pass.Information, pass.Score, restriction, accuracy.Unit);
            T weakening = system.Weakening(accuracy.Deviations);
            T roughness = weakening * accuracy.Roughness;
            T squaredStep = system.Decrement * (1 / accuracy.Unit);
            T scoreRate = roughness * T.Fma(system.ScoreForm, 1 / accuracy.Unit, 1);

            // The likelihood is concave, so a point with a tiny step is near the top whatever rounding did to its deviance.
            T improved =
                (pass.Deviance < T.Fma(T.Abs(best), 1e-10, best + (1e-8 * accuracy.Unit)))
                | ((squaredStep < 1e-6) & (pass.Deviance < double.MaxValue));

            // Taking the step leaves an error of κd²/2 in the estimate, and of κT times that in the score statistic T.
            T error = roughness * squaredStep;
            T close = (error < Accuracy.Estimate) & (withScore ? error * scoreRate < Accuracy.Statistic : live);
            active &= ~(improved & (close | (squaredStep < Accuracy.Negligible)));
            if (!T.Any(active) || passes == MostPasses)
            {
                Weak = system.Flat | (weakening > 100);
                scoreError = scoreRate * T.Sqrt(squaredStep);
                break;
            }

            best = T.Select(active & improved, pass.Deviance, best);
            Advance(active, improved);
        }

        // The last step needs no pass: the deviance falls by the decrement, to within κd³/3.
        (Failed, Unbounded) = (active, active & system.Unbounded);
        (Deviance, ScoreForm) = (pass.Deviance - system.Decrement, system.ScoreForm | system.Unbounded);
        for (int j = 0; j < size; j++)
        {
            Point[j] += system.Step[j];
        }

        T again = live & ~active & (family.CurvatureIsInformation ? ~(scoreError < Accuracy.Statistic) : live);
        if (withScore && T.Any(again))
        {
            pass.Run(Point, PassKind.Expected);
            system.Factor(pass.Information, pass.Score, restriction, accuracy.Unit);
            (ScoreForm, Pearson) = (T.Select(again, system.ScoreForm | system.Unbounded, ScoreForm), pass.Deviance);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(T active, T improved)
    {
        // A direction with almost no curvature asks for an enormous step, which halving would take many passes to undo.
        (T longest, T reach) = (1e-300, 5);
        for (int j = 0; j < size; j++)
        {
            longest = T.Max(longest, T.Abs(system.Step[j]));
            reach = T.Max(reach, T.Abs(Point[j]));
        }

        T share = T.Min(1, (reach + reach) / longest);
        for (int j = 0; j < size; j++)
        {
            T next = T.Select(improved, T.Fma(system.Step[j], share, Point[j]), (Point[j] + accepted[j]) * 0.5);
            accepted[j] = T.Select(active & improved, Point[j], accepted[j]);
            Point[j] = T.Select(active, next, Point[j]);
        }
    }
}
