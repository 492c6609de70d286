using DistBootstrap.Stats.Inference.Fitting;
using DistBootstrap.Stats.Inference.Methods;
using DistBootstrap.Stats.Numerics.Distributions;

namespace DistBootstrap.Stats.Inference.NullImposed;

/// <summary>One coefficient whose interval is wanted.</summary>
/// <param name="Profile">Holds it at any value.</param>
/// <param name="Method">The test to invert.</param>
/// <param name="AtNull">The test of its hypothesis, which suggests how wide the interval is.</param>
internal sealed record IntervalRequest(Profile Profile, Method Method, ObservedScore AtNull);

/// <summary>Inverts the null-imposed tests. All the ends are sought in step, so that each round reads any supplied weights once.</summary>
internal sealed class ScoreIntervals(FittedModel model, ScoreTests tests, TestPlan plan)
{
    /// <summary>Each interval's ends, with null for one that does not exist.</summary>
    public double?[][] Find(IReadOnlyList<IntervalRequest> requests)
    {
        Search[] searches = [.. requests.SelectMany(Begin)];
        while (Array.FindAll(searches, search => !search.End.IsDone) is [_, ..] open)
        {
            Parallelism parallelism = plan.Parallelism.Worth(64.0 * open.Length * model.Objective.Rows * model.Size);
            var scores = new NullScores?[open.Length];
            parallelism.Share(open.Length, indexes =>
            {
                using var maximiser = Maximiser.Create(model.Objective, model.Weights.Main);
                foreach (int i in indexes)
                {
                    scores[i] = ScoresAt(open[i], maximiser);
                }
            });
            ObservedScore?[] observed = tests.Observe(scores);
            double Root(int i) =>
                observed[i] is { } found ? Math.Sqrt(found.Ratio.Value / tests.Critical(open[i].Request.Method, found)) : double.NaN;
            foreach ((int i, double root) in plan.Parallelism.Map(open.Length, Root).Index())
            {
                open[i].End.Observe(root);
            }
        }

        return [.. searches.Select(search => double.IsFinite(search.Value) ? search.Value : (double?)null).Chunk(2)];
    }

    private Search[] Begin(IntervalRequest request)
    {
        int coefficient = request.Profile.Coefficients[0];
        double naiveVariance = model.Precision.InverseForm(model.Basis.Contrasts[coefficient]);
        double halfWidth = Math.Sqrt(Tails.Critical(x => Tails.ChiSquared(x, 1), plan.Alpha) * naiveVariance * request.AtNull.Variance);
        return [new(request, model.Estimates[coefficient], -halfWidth), new(request, model.Estimates[coefficient], halfWidth)];
    }

    private NullScores? ScoresAt(Search search, Maximiser maximiser)
    {
        Fit? fit = search.Request.Profile.At(maximiser, [search.Value], withScore: true, search.Near);
        search.Near = fit ?? search.Near;
        return fit is null ? null : NullScores.Of(model.Objective, search.Request.Profile, fit);
    }

    private sealed record Search(IntervalRequest Request, double Estimate, double HalfWidth)
    {
        public IntervalEnd End { get; } = new(isSmooth: Request.Method == Method.ScoreF);

        public Fit? Near { get; set; }

        public double Value => Estimate + (End.Distance * HalfWidth);
    }
}
