using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Inference.Fitting;
using DistBootstrap.Stats.Inference.Results;
using DistBootstrap.Stats.Numerics.Distributions;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.Tests;

/// <summary>Turns a regression's replicates into standard errors, p-values and intervals.</summary>
internal sealed class RegressionSummary
{
    private readonly SampleFit sample;
    private readonly RegressionModel model;
    private readonly AnalysisRequest request;
    private readonly AnalysisResult outline;
    private readonly List<string> warnings;
    private readonly Replication design;
    private readonly ReplicateResults replicates;
    private readonly Spread? covariance;

    public RegressionSummary(
        SampleFit sample,
        RegressionModel model,
        AnalysisRequest request,
        double[] values,
        int count,
        AnalysisResult outline
    )
    {
        (this.sample, this.model, this.request, this.outline) = (sample, model, request, outline);
        warnings = [.. outline.Warnings];
        design = sample.Data.Sample.Replication;
        replicates = new ReplicateResults(values, count, model.Width, design, warnings);
        covariance = request.WantsCovariance || sample.Separated.Contains(true) ? replicates.Covariance(1, sample.Full.Point) : null;
    }

    /// <summary>ν + 1 − p, as in R's regTermTest.</summary>
    private double ResidualDf => design.Df + 1 - sample.Size;

    public AnalysisResult Finish(RegressionTest[] tests)
    {
        int boundary = replicates.Summary.Statuses.Count(status => status == ReplicateStatus.Boundary);
        if (boundary > 0 && !sample.Separated.Contains(true))
        {
            warnings.Add(
                $"In {boundary} of {replicates.Count} replicates a level vanished or was separated. Their test statistics are kept, and the "
                    + "standard errors use the linearised value of the coefficients concerned. Tests of such sparse levels can be too liberal; consider merging them."
            );
        }

        using (sample)
        {
            TestResult[] results = [.. tests.Select(Test)];
            if (request.Extras.HasFlag(Extras.Familywise))
            {
                StepDown.Adjust(results);
            }

            return outline with
            {
                Tests = results,
                Warnings = warnings,
                Replicates = replicates.Summary,
                Coefficients = request.Extras.HasFlag(Extras.Estimates) ? Coefficients() : null,
            };
        }
    }

    private Coefficient[] Coefficients()
    {
        double? t = ResidualDf > 0 ? Math.Sqrt(Tails.Critical(x => Tails.F(x, 1, ResidualDf), request.Alpha)) : null;
        return
        [
            .. sample.Working.Basis.Contrasts.Select(
                (contrast, j) =>
                {
                    (double estimate, double? error) = (
                        sample.Estimates[j],
                        sample.Separated[j] ? null : Math.Sqrt(Variance(contrast) ?? double.NaN)
                    );
                    error = error is double.NaN ? null : error;
                    return new Coefficient(sample.Working.Kept[j].Name, estimate, error, sample.Separated[j])
                    {
                        Interval = t * error is { } margin ? (estimate - margin, estimate + margin) : null,
                        InReplicate = replicate => Vectors.Dot(contrast, replicates.Of(replicate, 1, sample.Size)),
                    };
                }
            ),
        ];
    }

    private double? Variance(double[] contrast) => covariance?.Factors.Sum(factor => Math.Pow(Vectors.Dot(contrast, factor), 2));

    private TestResult Test(RegressionTest test, int index)
    {
        int q = test.Values.Length;
        var methods = new MethodList(request, test.Text, warnings);
        if (double.IsNaN(test.Ratio))
        {
            warnings.Add($"{test.Text}: the model does not converge at the null values, which may be far outside what the data allow.");
        }

        double[]? effects = test.IsSeparated || !request.WantsCovariance ? null : AddCovarianceTests(test, methods);
        double? k =
            test.IsSeparated ? design.Df
            : effects is null ? null
            : design.Df * Tails.EffectiveDf(effects);
        BootstrapDistribution? ratios = model.Restrictions.Length > 0 ? replicates.Distribution(model.RatioAt(index)) : null;
        BootstrapDistribution? scores = ratios is not null && model.WithScore ? replicates.Distribution(model.RatioAt(index) + 1) : null;
        double inflation = test.IsSeparated ? WarnOfSeparation(test, methods) : double.NaN;
        double LeastP(double statistic) =>
            test.IsSeparated && double.IsFinite(statistic) ? Math.Max(1e-300, Tails.ChiSquared(statistic / inflation, q)) : 0;
        methods.AddBootstrap("bootstrap-lr", test.Ratio, ratios, k, LeastP(test.Ratio));
        methods.AddBootstrap("bootstrap-score", test.Score, scores, k, LeastP(test.Score));
        methods.AddChiSquared("naive-lr", test.Ratio, q);
        methods.AddChiSquared("naive-score", test.Score, q);
        if (q > design.Df)
        {
            warnings.Add(
                Words.Plain(
                    $"{test.Text}: {q} coefficients are tested on {design.Df} design degrees of freedom, so the replicates cannot vary in every direction tested."
                )
            );
        }

        bool invertible = q == 1 && !test.IsSeparated && request.Extras.HasFlag(Extras.Estimates) && ratios is { Varies: true };
        return new TestResult(test.Text, test.Statement, q, methods.Results)
        {
            DesignEffects = effects,
            Interval = invertible ? Interval(test, ratios!) : null,
        };
    }

    // Whitening by the naive covariance turns the design effects into plain eigenvalues.
    private double[]? AddCovarianceTests(RegressionTest test, MethodList methods)
    {
        (Profile profile, int q) = (test.Profile, test.Values.Length);
        Cholesky naive = profile.Covariance(sample.Precision);
        (double[] Eigenvalues, double? Form)? found = covariance
            ?.Map(q, factor => naive.Whiten(Vectors.Apply(profile.Normals, factor)))
            .Analyse(q, naive.Whiten(profile.Gap(sample.Full.Point, test.Values)));
        double[]? effects = found?.Eigenvalues.Select(value => value / sample.Dispersion).ToArray();
        if (effects is null || effects.Sum() < MethodList.NoVariance)
        {
            methods.Omit("the replicates give no variance", "rao-scott-lr", "wald");
            return null;
        }

        if (ResidualDf <= 0)
        {
            methods.Omit(
                Words.Plain($"{sample.Size} coefficients leave none of the {design.Df} design degrees of freedom"),
                "rao-scott-lr",
                "wald"
            );
            return effects;
        }

        double rise = test.DevianceRise / sample.Dispersion;
        methods.Add("rao-scott-lr", rise, () =>
            new MethodResult("rao-scott-lr", rise, Tails.WeightedF(rise, effects, ResidualDf)) { DenominatorDf = ResidualDf }
        );
        if (found?.Form is { } form)
        {
            methods.AddF("wald", form / q, q, ResidualDf);
        }
        else
        {
            methods.Omit("the covariance of the tested coefficients is singular", "wald");
        }

        return effects;
    }

    // A level that is separated in the sample is separated in every replicate, where T* is then zero. Left alone, the bootstrap
    // would call three rows with the same response overwhelming evidence.
    private double WarnOfSeparation(RegressionTest test, MethodList methods)
    {
        double inflation = sample
            .Working.Basis.Contrasts.Where((_, j) => !sample.Separated[j])
            .Select(contrast => (Variance(contrast) ?? 0) / sample.Precision.InverseForm(contrast))
            .Append(1)
            .Max();
        methods.Omit("a tested coefficient is separated", "rao-scott-lr", "wald");
        warnings.Add(
            Words.Plain(
                $"{test.Text}: replicates cannot vary a separated coefficient, so each bootstrap p-value is held at or above the chi-squared one "
            )
                + Words.Plain(
                    $"with the statistic divided by {inflation:G3}, the largest design effect in the rest of the model (or 1). Treat it as rough."
                )
        );
        return inflation;
    }

    private (string Coefficient, double Low, double High)? Interval(RegressionTest test, BootstrapDistribution ratios)
    {
        double? critical = ratios.Critical(request.Alpha);
        if (critical is not null && test.Profile.Interval(critical.Value) is var (low, high))
        {
            return (sample.Working.Kept[test.Profile.Coefficients[0]].Name, low, high);
        }

        warnings.Add(
            $"{test.Text}: there is no interval, because "
                + (
                    critical is null
                        ? Words.Plain($"{ratios.Used} replicates are too few for α = {request.Alpha}.")
                        : "the likelihood does not fall far enough on both sides."
                )
        );
        return null;
    }
}
