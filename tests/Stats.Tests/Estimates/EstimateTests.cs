using DistBootstrap.Stats.Inference.Results;
using static DistBootstrap.Stats.Tests.Clustered;

namespace DistBootstrap.Stats.Tests.Estimates;

public class EstimateTests
{
    private readonly Made data = Simulate(2);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void EqualMeans_AreTestedAsARegressionWould_AndEqualProportionsAsATableWould(bool isSupplied)
    {
        Design design = isSupplied ? new Design { Weight = "w" } : Clustered.Design;
        data.Replicates = isSupplied ? ByCluster(40) : null;
        AnalysisResult result = data.Run(Estimate(design) with { Mean = ["y"], Proportion = ["age"], By = ["g"] });
        AnalysisResult regression = data.Run(Made.Glm("y ~ factor(g)") with { Design = design, Draws = 99 });
        AnalysisResult table = data.Run(Made.Table("g", "age") with { Design = design });

        Close.To(regression.P("score-f"), result.P("score-f"));
        Close.To(regression.P("wild-score"), result.P("wild-score"));
        Close.To(table.P("score-f"), result.P("score-f", 1));
    }

    [Fact]
    public void TwoDomainsWaldTest_IsTheSquareOfTheirDifferenceOverItsError()
    {
        AnalysisResult result = data.Run(Estimate() with { Total = ["y"], By = ["sex"] });
        SurveyEstimate difference = data.Run(Estimate() with { Total = ["ifelse(sex == 'f', y, -y)"] }).Estimates()[0];

        Close.To(Math.Pow(difference.Estimate / difference.Se!.Value, 2), result.Statistic("wald-adjusted"));
    }

    // The wider group has a fifth of the other's density, so the overall median follows the narrow one. Mood's test would have 0.6
    // of the variance.
    [Fact]
    public void EqualQuantiles_AreTestedWithTheVarianceOfTheirDifference_WhenTheSpreadsDiffer()
    {
        Made wide = new Made(40_000, 3).With("w", _ => 1).With("g", row => row % 2);
        wide.With("y", row => row % 2 == 0 ? wide.Normal() : 0.25 + (5 * wide.Normal()));
        Ask request = Estimate(new Design { Weight = "w" }) with { Quantile = ["y:0.5"], By = ["g"], Variance = "linearised" };
        AnalysisResult result = wide.Run(request with { Methods = ["score-f", "wald-adjusted"] });
        double gap = result.Estimates()[1].Estimate - result.Estimates()[0].Estimate;
        double expected = gap * gap / (Math.PI / 2 * (1 + 25) / 20_000);

        Close.To(expected, result.Statistic("score-f"), 0.2);
        Close.To(expected, result.Statistic("wald-adjusted"), 0.2);
    }

    [Fact]
    public void AStatistic_IsTheSameAlone_AmongOthers_AndAsADomain()
    {
        Ask all = Estimate() with { Mean = ["gappy,y"], Quantile = ["gappy:0.5"], Ratio = ["y/z"], By = ["g"] };
        Assert.Single(data.Prepare(all).Job.Models);
        SurveyEstimate[] among = [.. data.Run(all).Estimates().Where(e => e is { Variable: "gappy", Domain: "2" })];
        SurveyEstimate[] alone = data.Run(Estimate() with { Mean = ["gappy"], Quantile = ["gappy:0.5"], Where = "g == 2" }).Estimates();
        static double[] Numbers(SurveyEstimate e) => [e.Estimate, e.Se!.Value, .. e.Ends!, e.N, e.Df, e.DesignEffect!.Value];

        Close.All(alone.SelectMany(Numbers), among.SelectMany(Numbers));
    }

    [Fact]
    public void AProportionOfZero_HasAnIntervalAboveIt()
    {
        Ask request = Estimate(new Design { Weight = "w", Replicates = 19 }) with { Proportion = ["high == 1 & g > 0"], By = ["g"] };
        SurveyEstimate none = data.Run(request).Estimates()[1];

        Assert.Equal(("0", "TRUE", 0.0, 0), (none.Domain, none.Level, none.Estimate, none.Count));
        Close.All([0, 1 - Math.Pow(0.025, 1.0 / none.N)], none.Ends!, 1e-6);
    }

    [Fact]
    public void ADomainInOneCluster_HasNoError_AndSaysSo()
    {
        AnalysisResult result = data.Run(Estimate() with { Mean = ["y"], By = ["psu == 3"] });

        Assert.Equal([true, false], result.Estimates().Select(e => e.Se is not null));
        result.AssertWarns("within one cluster", "mean(y) [TRUE]");
    }

    [Theory]
    [InlineData("sex", null, null, "sex is a category")]
    [InlineData("y,y", null, null, "asked for twice")]
    [InlineData("log(x)", null, null, "undefined")]
    [InlineData(null, "y", null, "one variable over another")]
    [InlineData(null, null, "y:50", "between 0 and 1")]
    [InlineData(null, null, "y", "a colon")]
    [InlineData(null, null, null, "no statistic")]
    public void Mistakes_AreRefusedByName(string? mean, string? ratio, string? quantile, string words)
    {
        static string[]? Listed(string? text) => text is null ? null : [text];
        data.AssertRefused(Estimate() with { Mean = Listed(mean), Ratio = Listed(ratio), Quantile = Listed(quantile) }, words);
    }

    [Fact]
    public void TheLibrary_GivesTheCommandsCalibratedAndPooledEstimates()
    {
        var columns = new SurveyData();
        Array.ForEach(["w", "h", "psu", "age", "g", "pv1", "pv2"], name => columns.Add(name, data[name]));
        var design = new SurveyDesign
        {
            Weight = "w",
            Strata = "h",
            Cluster = "psu",
            ReplicateType = "jackknife",
            Calibrate = Margins[2..5],
            Imputed = ["v=pv#"],
        };
        SurveyResult found = SurveyTests.Estimate(columns, design, means: ["v"], by: ["g"]);
        data.Totals = Totals(Margins[2..5]);
        AnalysisResult expected = data.Run(Estimate() with { Mean = ["v"], By = ["g"], Imputed = ["v=pv1,pv2"] });

        Assert.Equal(
            expected.Estimates().Select(e => (e.Estimate, e.Se, e.MissingInformation)),
            found.Estimates.Select(e => (e.Estimate, e.StandardError, e.MissingInformation))
        );
        Assert.Equal(expected.P("pooled-score"), found.Tests[0].PValues[found.Tests[0].Recommended!]);
    }

    private double[][] ByCluster(int count) =>
        [
            .. Enumerable.Range(0, count).Select(_ => Enumerable.Range(0, 24).Select(_ => data.Random.Next(3)).ToArray())
                .Select(factors => data["w"].Select((w, row) => w * factors[row % 24]).ToArray()),
        ];
}
