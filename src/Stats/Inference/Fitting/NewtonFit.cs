using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Numerics.Lanes;

namespace DistBootstrap.Stats.Inference.Fitting;

/// <summary>
/// Newton's method with step halving, in every lane at once. A lane that has finished keeps its point, so later passes give it
/// the same numbers again and its neighbours cannot change its answer.
/// </summary>
internal sealed unsafe class NewtonFit<T>(IObjective objective, ObjectivePass<T> pass, NewtonSystem<T> system, LaneMemory memory)
    where T : unmanaged, ILanes<T>
{
    /// <summary>A separated fit gains a factor of e a pass, so it needs about 40 for 10⁸ rows. The rest is room for halving.</summary>
    private const int MostPasses = 150;

    /// <summary>The share of a deviance that rounding can change, in a sum over millions of rows.</summary>
    private const double DevianceRounding = 1e-10;

    /// <summary>A rise in a statistic that is far below the accuracy promised, and so is no reason to halve a step.</summary>
    private const double HarmlessRise = 1e-8;

    /// <summary>A squared step this small, in a concave likelihood, is near the top whatever rounding did to the deviance.</summary>
    private const double NearTheTop = 1e-6;

    /// <summary>A standard deviation this many times the full sample's means that the replicate lost the rows that fixed it.</summary>
    private const double LostInformation = 100;

    /// <summary>A step may double the largest coordinate, taken as at least this, which is past 99% on the logit scale.</summary>
    private const double LeastReach = 5;

    private readonly int size = objective.Size;
    private readonly bool curvatureIsInformation = objective.CurvatureIsInformation;
    private readonly T* accepted = memory.Take<T>(objective.Size);

    /// <summary>The start on the way in, and the estimate on the way out.</summary>
    public T* Point { get; } = memory.Take<T>(objective.Size);

    public T Deviance { get; private set; }

    /// <summary>S′I⁻¹S; NaN where the information is not positive.</summary>
    public T ScoreForm { get; private set; }

    public T Pearson { get; private set; }

    public T Failed { get; private set; }

    /// <summary>Failed lanes whose likelihood has no maximum.</summary>
    public T Unbounded { get; private set; }

    /// <summary>Lanes in which some direction has all but lost its information.</summary>
    public T AtBoundary { get; private set; }

    /// <param name="restriction">The axes that may move.</param>
    /// <param name="live">The lanes to fit.</param>
    /// <param name="fallback">A point to halve toward if the start is worse than it.</param>
    /// <param name="fallbackDeviance">The deviance there.</param>
    /// <param name="accuracy">When to stop.</param>
    /// <param name="withScore">Whether to finish with the score statistic.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Restriction restriction, T live, double[] fallback, T fallbackDeviance, Accuracy accuracy, bool withScore)
    {
        Lane.Broadcast(fallback, accepted);
        T active = live;
        T best = fallbackDeviance;
        T scoreErrorHere;
        for (int passes = 1; ; passes++)
        {
            pass.Run(Point, PassKind.Newton);
            system.Factor(pass.Information, pass.Score, restriction, accuracy.Unit);
            T inflation = system.Inflation(accuracy.Deviations);
            T drift = inflation * accuracy.Drift;
            T squaredStep = system.Decrement * (1 / accuracy.Unit);
            T scoreErrorPerDistance = drift * T.Fma(system.ScoreForm, 1 / accuracy.Unit, 1);
            T improved =
                (pass.Deviance < T.Fma(T.Abs(best), DevianceRounding, best + (HarmlessRise * accuracy.Unit)))
                | ((squaredStep < NearTheTop) & (pass.Deviance < double.MaxValue));

            // κd², which is twice the bound on the distance that the step leaves.
            T distanceLeft = drift * squaredStep;
            T close = (distanceLeft < Accuracy.Estimate) & (withScore ? distanceLeft * scoreErrorPerDistance < Accuracy.Statistic : live);
            active &= ~(improved & (close | (squaredStep < Accuracy.Negligible)));
            if (!T.Any(active) || passes == MostPasses)
            {
                AtBoundary = system.Flat | (inflation > LostInformation);
                scoreErrorHere = scoreErrorPerDistance * T.Sqrt(squaredStep);
                break;
            }

            best = T.Select(active & improved, pass.Deviance, best);
            Advance(active, improved);
        }

        // The last step needs no pass: the deviance falls by the decrement, to within κd³/3.
        Failed = active;
        Unbounded = active & system.Unbounded;
        Deviance = pass.Deviance - system.Decrement;
        ScoreForm = system.ScoreForm | system.Unbounded;
        for (int j = 0; j < size; j++)
        {
            Point[j] += system.Step[j];
        }

        T again = live & ~active & (curvatureIsInformation ? ~(scoreErrorHere < Accuracy.Statistic) : live);
        if (withScore && T.Any(again))
        {
            pass.Run(Point, PassKind.Expected);
            system.Factor(pass.Information, pass.Score, restriction, accuracy.Unit);
            ScoreForm = T.Select(again, system.ScoreForm | system.Unbounded, ScoreForm);
            Pearson = pass.Pearson;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(T active, T improved)
    {
        // A direction with almost no curvature asks for an enormous step, which halving would take many passes to undo.
        T longest = 1e-300;
        T reach = LeastReach;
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
