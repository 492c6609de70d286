using System.Diagnostics.CodeAnalysis;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Designs.Units;
using DistBootstrap.Stats.Inference.Methods;
using DistBootstrap.Stats.Inference.Results;
using DistBootstrap.Stats.Numerics.Distributions;
using DistBootstrap.Stats.Numerics.Elementary;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.NullImposed;

/// <summary>The two tests that measure a score's variance at the restricted fit, and so need no replicate refits.</summary>
internal sealed class ScoreTests(TotalVariance variance, TestPlan plan)
{
    /// <summary>The share by which rounding can part a draw from the sample that it ties with.</summary>
    private const double Tie = 1e-7;

    private const int FewUnits = 200;

    /// <summary>Above this, taking too many degrees of freedom adds under half a point to a 5% test's size.</summary>
    private const double FewDf = 60;

    /// <summary>A standard deviation below this share of the scores' total magnitude is rounding.</summary>
    public const double Rounding = 1e-10;

    public static Method[] Methods { get; } = [Method.WildScore, Method.ScoreF];

    private int Draws => plan.Draws ?? (variance.Units!.Count <= FewUnits ? 9999 : 999);

    /// <summary>The ratio of each hypothesis, from one pass over any supplied weights. Null where there is no variance.</summary>
    public ObservedScore?[] Observe(IReadOnlyList<NullScores?> hypotheses)
    {
        (NullScores Scores, int Coordinate)[] columns =
        [
            .. hypotheses.Where(IsAffordable).SelectMany(scores => Enumerable.Range(0, scores!.Df).Select(j => (scores, j))),
        ];
        ILookup<NullScores, Total> totals = variance
            .Totals(columns.Length, i => columns[i].Scores.Along(columns[i].Coordinate))
            .Index()
            .ToLookup(entry => columns[entry.Index].Scores, entry => entry.Item);
        return [.. hypotheses.Select(scores => IsAffordable(scores) ? Observe(scores, [.. totals[scores]]) : null)];
    }

    /// <summary>The ratio of one hypothesis whose scores are already totalled.</summary>
    public ObservedScore? Observe(NullScores scores, Total[] totals)
    {
        if (variance.OfDomainAlone.Units is { Count: < 2 })
        {
            return null;
        }

        var traces = GramTraces.Of(Array.ConvertAll(totals, total => total.Deviations), plan.Parallelism);
        double magnitude = totals.Sum(total => total.OfMagnitudes * total.OfMagnitudes);
        var ratio = new ScoreRatio(totals.Sum(total => total.Value * total.Value) / traces.Trace, traces.EffectiveRank);
        return traces.Trace > Rounding * Rounding * magnitude && double.IsFinite(ratio.EffectiveRank)
            ? new ObservedScore(scores, ratio, traces.Trace) { Departure = plan.IsPooled ? Depart(totals) : null }
            : null;
    }

    /// <param name="methods">Receives them.</param>
    /// <param name="scores">Null when the restricted fit gave none.</param>
    /// <param name="observed">What <see cref="Observe(IReadOnlyList{NullScores})"/> made of those.</param>
    public void AddMethods(MethodList methods, NullScores? scores, ObservedScore? observed)
    {
        if (observed is null)
        {
            string reason = IsAffordable(scores)
                ? "the design gives the scores no variance, as when all the rows lie in one cluster"
                : "the hypothesis is too large for them";
            methods.Omit(scores is null ? "the model has no information on these coefficients at the null values" : reason, Methods);
            return;
        }

        if (plan.Wants(Method.WildScore))
        {
            AddWild(methods, observed);
        }

        double d = observed.Ratio.Df(observed.Scores.Df, variance.Df);
        methods.AddF(Method.ScoreF, observed.Ratio.Value, d, d * variance.Df);
        if (variance.Df < Math.Min(FewDf, variance.NominalDf / 1.5))
        {
            methods.WarnOnce(
                $"The replicate weights hold about {variance.Df:F0} degrees of freedom. The Wald and Rao-Scott tests take "
                    + $"{variance.NominalDf}, and so reject too often. Give {DesignOptions.Df} if the agency states it."
            );
        }
    }

    /// <summary>The first of these tests that <see cref="AddMethods"/> will give.</summary>
    public Method? Preferred(ObservedScore observed) =>
        plan.Wants(Method.WildScore) && variance.Units is not null && WildBootstrap.IsAffordable(observed.Scores, variance)
            ? Method.WildScore
        : plan.Wants(Method.ScoreF) ? Method.ScoreF
        : null;

    /// <summary>For one coefficient, the ratio above which a method rejects; infinite when it never does.</summary>
    public double Critical(Method method, ObservedScore observed)
    {
        if (method == Method.ScoreF)
        {
            return Tails.Critical(x => Tails.F(x, 1, variance.Df), plan.Alpha);
        }

        // A draw that ties with the sample would tie with it wherever the sample lay.
        double own = observed.Ratio.Value;
        double[] ratios = Array.ConvertAll(new WildBootstrap(observed.Scores, variance, Draws, Parallelism.None).Draw(), draw =>
            Math.Abs(draw.Value - own) <= Tie * own ? double.PositiveInfinity : draw.Value
        );
        return new BootstrapDistribution(ratios).Critical(plan.Alpha) ?? double.PositiveInfinity;
    }

    private bool IsAffordable([NotNullWhen(true)] NullScores? scores) =>
        scores is not null && (long)scores.Df * variance.Length <= TotalVariance.MostNumbers;

    private Departure Depart(Total[] totals) =>
        new(
            Array.ConvertAll(totals, total => total.Value),
            Cholesky.Gram(Array.ConvertAll(totals, total => total.Deviations)),
            variance.Df
        );

    private void AddWild(MethodList methods, ObservedScore observed)
    {
        if (variance.Units is not { } units)
        {
            methods.WarnOnce(
                $"{Method.WildScore} is absent because the replicate weights do not fall into {UnitFinder.MostUnits} clusters or fewer."
            );
            return;
        }

        if (!WildBootstrap.IsAffordable(observed.Scores, variance))
        {
            methods.Omit("there are too many clusters and coefficients for it", Method.WildScore);
            return;
        }

        // Comparing p-values keeps the test right when d varies between draws. Only their order matters, so any ν above 0 will do.
        int q = observed.Scores.Df;
        double designDf = Math.Max(1, variance.Df);
        double Evidence(ScoreRatio ratio) => -Real.Log(Math.Max(1e-300, ratio.P(q, designDf)));
        double own = Evidence(observed.Ratio);
        var wild = new WildBootstrap(observed.Scores, variance, Draws, plan.Parallelism);
        var draws = new BootstrapDistribution(Array.ConvertAll(wild.Draw(), draw => double.IsFinite(draw.Value) ? Evidence(draw) : own));
        double statistic = observed.Ratio.Value;
        methods.Add(Method.WildScore, statistic, () =>
            MethodList.Resampled(statistic, draws, draws.PValue(own * (1 - Tie))) with { Draws = draws.Count, Units = units.Count }
        );
        WarnIfItCannotReject(methods, Math.Min(wild.Informative, variance.OfDomainAlone.Units?.Count ?? int.MaxValue), draws);
    }

    private void WarnIfItCannotReject(MethodList methods, int informative, BootstrapDistribution draws)
    {
        double least = Real.Pow(2, 1 - informative);
        if (least > plan.Alpha)
        {
            methods.Warn(
                $"{Method.WildScore} cannot reject at α = {plan.Alpha}, because {Words.Count(informative, "cluster")} can give no "
                    + $"p-value much below {least:G2}. A large p-value here is no evidence for the hypothesis."
            );
        }
        else if (draws.Floor > plan.Alpha * (1 + Tie))
        {
            methods.Warn(
                $"{Method.WildScore} cannot reject at α = {plan.Alpha}, because {draws.Count} draws can give no p-value below "
                    + $"{draws.Floor:G2}.{Phrase.IfOffered($" Raise {TestPlan.DrawsOption}.")}"
            );
        }
    }
}

/// <summary>A hypothesis's scores, their ratio, and tr V.</summary>
internal sealed record ObservedScore(NullScores Scores, ScoreRatio Ratio, double Variance)
{
    /// <summary>Kept when it will be pooled with other imputations'.</summary>
    public Departure? Departure { get; init; }
}
