using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Inference.Methods;
using DistBootstrap.Stats.Inference.Results;
using DistBootstrap.Stats.Numerics.Lanes;
using Xunit.Abstractions;

namespace DistBootstrap.Stats.Tests.Imputed;

/// <summary>
/// The pooled tests' size when each sample is really imputed, which a study file cannot do. docs/study-results.md has the rates.
/// </summary>
[Trait("Category", "Long")]
public class PooledSizeTests(ITestOutputHelper output)
{
    private const int Samples = 1500;

    [Theory]
    [InlineData("linear", 16, 5, 0.2, 0)]
    [InlineData("linear", 16, 5, 0.5, 0)]
    [InlineData("linear", 16, 20, 0.5, 0)]
    [InlineData("linear", 16, 10, 0, 0.3)]
    [InlineData("linear", 8, 5, 0.3, 0)]
    [InlineData("linear", 40, 5, 0, 1)]
    [InlineData("linear", 50, 3, 0.4, 0)]
    [InlineData("logistic", 16, 5, 0, 0.15)]
    [InlineData("table", 16, 5, 0, 0.15)]
    [InlineData("table", 24, 5, 0.2, 0)]
    [InlineData("estimate", 16, 5, 0, 0.15)]
    public void TheRecommendedTest_HoldsItsSize(string analysis, int strata, int imputations, double missing, double errorVariance)
    {
        Ask request = Request(analysis) with
        {
            Design = new Design { Weight = "w", Strata = ["h"], Cluster = ["psu"] },
            Imputed = [$"score={string.Join(',', Enumerable.Range(1, imputations).Select(m => $"pv{m}"))}"],
            Variance = "linearised",
        };
        var analyser = Analysis.Create(request.ToRequest() with { Extras = Extras.None });
        TestResult[] Analyse(int sample)
        {
            PreparedAnalysis prepared = analyser.Prepare(Draw(sample, strata, imputations, missing, errorVariance).Survey);
            return prepared.Finish(Made.Compute(prepared.Job, LaneWidth.Widest)).Tests;
        }

        List<double> rates = [];
        TestResult[] all = [.. ParallelEnumerable.Range(0, Samples).AsOrdered().SelectMany(Analyse)];
        foreach (IGrouping<string, TestResult> tests in all.GroupBy(test => test.Hypothesis))
        {
            double Rate(Method method) => tests.Count(test => test.Find(method)?.P <= 0.05) / (double)Samples;
            double rate = Rate(Method.Recommended);
            output.WriteLine($"{tests.Key}: {rate:P1}, and D1 {Rate(Method.D1):P1}");
            rates.Add(rate);
        }

        Assert.NotEmpty(rates);
        Assert.All(all, test => Assert.NotNull(test.Recommended));

        // Rubin's rules overstate the variance when the analysis coarsens what the imputer modelled.
        Assert.All(rates, rate => Assert.InRange(rate, analysis == "linear" ? 0.015 : 0, 0.06));
    }

    private static Ask Request(string analysis) =>
        analysis switch
        {
            "linear" => Made.Glm("score ~ x + area + factor(group) + z", "gaussian", "x", "area", "factor(group)"),
            "logistic" => Made.Glm("I(score > 0.5) ~ x + area + factor(group) + z", "binomial", "x", "area", "factor(group)"),
            "table" => Made.Table("cut(score, c(-Inf, -0.5, 0.5, Inf))", "group"),
            _ => new Ask("estimate") { Mean = ["score"], Quantile = ["score:0.5"], By = ["group"] },
        };

    // Two clusters a stratum, which differ in size and in weight. Only z bears on y, and on whether it is missing.
    private static Made Draw(int seed, int strata, int imputations, double missing, double errorVariance)
    {
        var clusters = new Made(2 * strata, seed);
        Array.ForEach(["size", "weight", "area", "mix", "effect"], name => clusters.With(name, _ => clusters.Normal()));
        int[] psu = [.. clusters["size"].SelectMany((size, k) => Enumerable.Repeat(k, 8 + (int)Math.Exp(3 + (0.5 * size))))];
        Made data = new Made(psu.Length, clusters.Random.Next()).With("psu", row => psu[row]).With("h", row => psu[row] / 2);
        Array.ForEach(["weight", "area", "mix", "effect"], name => data.With(name, row => clusters[name][psu[row]]));
        (double[] mix, double[] weight, double[] effect) = (data["mix"], data["weight"], data["effect"]);
        data.With("w", row => Math.Exp(0.4 * weight[row]) * (1 + (2 * data.Random.NextDouble())));
        data.With("x", row => (0.5 * mix[row]) + data.Normal()).With("z", _ => data.Normal());
        data.With("group", row => Math.Clamp(Math.Floor(2 + (0.3 * mix[row]) + (1.3 * data.Normal())), 0, 3));
        (double[] x, double[] z, double[] area, double[] group) = (data["x"], data["z"], data["area"], data["group"]);
        data.With("y", row => (0.5 * z[row]) + (Imputer.ClusterSd * effect[row]) + data.Normal());
        bool IsMissing(double own) => data.Random.NextDouble() < missing * (own > 0 ? 1.4 : 0.6);
        Imputer.Impute(
            data,
            imputations,
            row => [1, x[row], area[row], z[row], group[row] == 1 ? 1 : 0, group[row] == 2 ? 1 : 0, group[row] == 3 ? 1 : 0],
            Array.ConvertAll(z, own => IsMissing(own) ? double.PositiveInfinity : errorVariance)
        );
        return data;
    }
}
