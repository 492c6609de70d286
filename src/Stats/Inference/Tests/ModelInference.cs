using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Designs.Units;
using DistBootstrap.Stats.Inference.Fitting;
using DistBootstrap.Stats.Inference.Methods;
using DistBootstrap.Stats.Inference.Results;
using DistBootstrap.Stats.Numerics.Distributions;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.Tests;

/// <summary>Turns a model's replicates into standard errors, p-values and intervals.</summary>
internal sealed class ModelInference
{
    private readonly FittedModel model;
    private readonly RefitModel? refits;
    private readonly TestPlan plan;
    private readonly ReplicateResults replicates;
    private readonly Remarks remarks;
    private readonly double designDf;
    private readonly Lazy<TotalVariance> totals;
    private readonly NullImposedInference? anticipated;
    private readonly Spread? covariance;

    public ModelInference(
        FittedModel model,
        RefitModel? refits,
        TestPlan plan,
        ReplicateResults replicates,
        Remarks remarks,
        NullImposedInference? anticipated
    )
    {
        (this.model, this.refits, this.plan, this.replicates, this.remarks) = (model, refits, plan, replicates, remarks);
        designDf = model.Weights.Sample.Replication.Df;
        this.anticipated = anticipated;
        totals = new(() => anticipated?.Variance ?? model.Variance(plan.Parallelism));
        if (plan.Has(Needs.Covariance) || model.HasSeparation)
        {
            covariance = plan.IsLinearised ? Sandwich() : replicates.Covariance(RefitModel.EstimateAt, model.Full.Point);
        }
    }

    /// <summary>ν + 1 − p, as in R's regTermTest.</summary>
    private double ResidualDf => designDf + 1 - model.Size;

    public Findings Conclude(CoefficientTest[] tests, string? ratioName)
    {
        WarnOfBoundaries();
        MethodList[] methods = Array.ConvertAll(tests, test => new MethodList(plan, test.Hypothesis.Text, remarks));
        NullImposedInference? imposed =
            anticipated ?? (plan.Has(Needs.RowScores) ? new NullImposedInference(model, totals.Value, plan, tests) : null);
        imposed?.AddMethods(methods);
        TestResult[] results = plan.IsPooled
            ? [.. tests.Select((test, h) => ForPooling(test, methods[h], imposed?.DepartureOf(h)))]
            : Test(tests, methods);
        if (plan.WantsEstimates)
        {
            imposed?.AddIntervals(results, methods);
        }

        if (plan.Extras.HasFlag(Extras.Familywise))
        {
            StepDown.Adjust(results);
        }

        var estimates = new CoefficientEstimates(model, covariance, replicates, ResidualDf);
        return new Findings(results, plan.WantsEstimates ? [CoefficientTable.Instance.Holding(estimates.All(plan.Alpha, ratioName))] : []);
    }

    // The design variance of the rows' I⁻¹U.
    private Spread Sandwich()
    {
        IRowVectors scores = model.Objective.ScoresAt(model.Full.Point).Scores;
        return Linearisation.Covariance(totals.Value, model.Size, j => scores.Along(model.Precision.Solve(Vectors.Unit(model.Size, j))));
    }

    private TestResult[] Test(CoefficientTest[] tests, MethodList[] methods)
    {
        bool inverts = plan.WantsEstimates && refits is { Restrictions.Length: > 0 };
        using Maximiser? maximiser = inverts ? Maximiser.Create(model.Objective, model.Weights.Main) : null;
        return [.. tests.Select((test, index) => Test(test, index, methods[index], maximiser))];
    }

    // The scores' coordinates follow the tested coefficients in order, so they mean the same in every imputation.
    private TestResult ForPooling(CoefficientTest test, MethodList methods, Departure? score)
    {
        (_, int[] tested, double[] values) = test.Hypothesis;
        Departure? wald = covariance is null || test.IsSeparated
            ? null
            : new Departure(
                [.. tested.Zip(values, (j, value) => model.Estimates[j] - value)],
                Cholesky.Gram(Array.ConvertAll(tested, j => Vectors.Apply(covariance.Factors, model.Basis.Contrasts[j]))),
                ResidualDf
            );
        return methods.Conclude(test.Hypothesis.Statement(model.Names), test.Df) with { Evidence = new Evidence(score, wald) };
    }

    private void WarnOfBoundaries()
    {
        int count = Enumerable.Range(0, replicates.Count).Count(replicate => replicates.StatusOf(replicate) == ReplicateStatus.Boundary);
        if (count > 0 && !model.HasSeparation)
        {
            remarks.Warn(
                $"In {count} of {replicates.Count} replicates a level vanished or was separated. Their test statistics are kept, and the "
                    + $"standard errors use the linearised value of the coefficients concerned. Tests of such sparse levels can be too "
                    + $"liberal; consider merging them."
            );
        }
    }

    private TestResult Test(CoefficientTest test, int index, MethodList methods, Maximiser? maximiser)
    {
        int q = test.Df;
        if (double.IsNaN(test.Ratio))
        {
            methods.Warn("the model does not converge at the null values, which may be far outside what the data allow.");
        }

        double[]? effects = test.IsSeparated || !plan.Has(Needs.Covariance) ? null : AddCovarianceTests(test, methods);
        BootstrapDistribution? ratios = refits is { Restrictions.Length: > 0 } ? replicates.Distribution(refits.RatioAt(index)) : null;
        BootstrapDistribution? scores = ratios is not null && refits!.WithScore ? replicates.Distribution(refits.ScoreAt(index)) : null;
        AddBootstrapTests(test, methods, effects, ratios, scores);
        methods.AddChiSquared(Method.NaiveLr, test.Ratio, q);
        methods.AddChiSquared(Method.NaiveScore, test.Score, q);
        if (q > designDf)
        {
            methods.Warn(
                $"{q} coefficients are tested on {designDf} design degrees of freedom, so the replicates cannot vary in every "
                    + $"direction tested."
            );
        }

        bool isInvertible = q == 1 && !test.IsSeparated && maximiser is not null && ratios is { Varies: true };
        double[]? interval = isInvertible ? BootstrapInterval(test, ratios!, maximiser!, methods) : null;
        return methods.Conclude(test.Hypothesis.Statement(model.Names), q) with
        {
            DesignEffects = effects,
            Interval = interval,
            Coefficient = interval is null ? null : model.Names[test.Hypothesis.Coefficients[0]],
        };
    }

    // Whitening by the naive covariance turns the design effects into plain eigenvalues.
    private double[]? AddCovarianceTests(CoefficientTest test, MethodList methods)
    {
        (Profile profile, int q) = (test.Profile, test.Df);
        Cholesky naive = profile.Covariance(model.Precision);
        (double[] Eigenvalues, double? Form)? found = covariance
            ?.Map(q, factor => naive.Whiten(Vectors.Apply(profile.Normals, factor)))
            .Analyse(q, naive.Whiten(profile.Gap(model.Full.Point, test.Hypothesis.Values)));
        double[]? effects = found?.Eigenvalues.Select(value => value / model.Dispersion).ToArray();
        if (effects is null || effects.Sum() < MethodList.NoVariance)
        {
            methods.Omit("the design gives no variance", Method.RaoScottLr, Method.Wald);
            return null;
        }

        if (ResidualDf <= 0)
        {
            methods.Omit(
                $"{model.Size} coefficients leave none of the {designDf} design degrees of freedom",
                Method.RaoScottLr,
                Method.Wald
            );
            return effects;
        }

        double rise = test.DevianceRise / model.Dispersion;
        methods.Add(Method.RaoScottLr, rise, () =>
            new MethodResult(rise, Tails.WeightedF(rise, effects, ResidualDf)) { DenominatorDf = ResidualDf }
        );
        if (found?.Form is { } form)
        {
            methods.AddF(Method.Wald, form / q, q, ResidualDf);
        }
        else
        {
            methods.Omit("the covariance of the tested coefficients is singular", Method.Wald);
        }

        return effects;
    }

    private void AddBootstrapTests(
        CoefficientTest test,
        MethodList methods,
        double[]? effects,
        BootstrapDistribution? ratios,
        BootstrapDistribution? scores
    )
    {
        if (!test.IsSeparated)
        {
            double? k = effects is null ? null : designDf * Tails.EffectiveDf(effects);
            methods.AddBootstrap(Method.BootstrapLr, test.Ratio, ratios, k);
            methods.AddBootstrap(Method.BootstrapScore, test.Score, scores, k);
            return;
        }

        // A level that is separated in the sample is separated in every replicate, where T* is then zero. Left alone, the bootstrap
        // would call three rows with the same response overwhelming evidence.
        double inflation = model
            .Basis.Contrasts.Where((_, j) => !model.Separated[j])
            .Select(contrast => (CoefficientEstimates.Variance(covariance, contrast) ?? 0) / model.Precision.InverseForm(contrast))
            .Append(1)
            .Max();
        methods.Omit("a tested coefficient is separated", Method.RaoScottLr, Method.Wald);
        methods.Warn(
            $"replicates cannot vary a separated coefficient, so each bootstrap p-value is held at or above the chi-squared one with "
                + $"the statistic divided by {inflation:G3}, the largest design effect in the rest of the model (or 1). Treat it as rough."
        );
        double LeastP(double statistic) =>
            double.IsFinite(statistic) ? Math.Max(1e-300, Tails.ChiSquared(statistic / inflation, test.Df)) : 0;
        methods.AddBootstrap(Method.BootstrapLr, test.Ratio, ratios, designDf, LeastP(test.Ratio));
        methods.AddBootstrap(Method.BootstrapScore, test.Score, scores, designDf, LeastP(test.Score));
    }

    private double[]? BootstrapInterval(CoefficientTest test, BootstrapDistribution ratios, Maximiser maximiser, MethodList methods)
    {
        if (ratios.Critical(plan.Alpha) is not { } critical)
        {
            methods.Warn($"there is no interval, because {ratios.Used} replicates are too few for α = {plan.Alpha}.");
            return null;
        }

        double[]? interval = test.Profile.Interval(maximiser, critical);
        if (interval is null)
        {
            methods.Warn("there is no interval, because the likelihood does not fall far enough on both sides.");
        }

        return interval;
    }
}
