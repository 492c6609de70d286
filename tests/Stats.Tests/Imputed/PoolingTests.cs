using DistBootstrap.Stats.Inference.Results;
using static DistBootstrap.Stats.Tests.Clustered;

namespace DistBootstrap.Stats.Tests.Imputed;

public class PoolingTests
{
    private const string Five = "v=pv1,pv2,pv3,pv4,pv5";

    private readonly Made data = Simulate(5);

    public static TheoryData<string> Analyses { get; } = ["gaussian", "ordinal", "multinomial", "cox", "table", "loglinear", "estimate"];

    // From mitml 0.4's testEstimates and testConstraints on these data's five fits by svyglm, with df.com = 13.
    [Fact]
    public void DegreesOfFreedomAndD1_AreThoseOfMitml()
    {
        AnalysisResult result = data.Run(Request("gaussian") with { Imputed = [Five], Variance = "linearised" });
        (Coefficient slope, MethodResult d1) = (result.Coefficients()[1], result.Tests[1].Methods["d1"]);

        Close.All([5.89148640756, 0.5039064985], [slope.Df!.Value, slope.MissingInformation!.Value], 1e-6);
        Close.All([1.34181626, 9.028761089, 0.3088844229], [d1.Statistic, d1.DenominatorDf!.Value, d1.P], 1e-6);
    }

    [Theory]
    [MemberData(nameof(Analyses))]
    public void IdenticalImputations_GiveTheCompleteDatasTestAndErrors(string analysis)
    {
        data.With("copy", row => data["pv1"][row]);
        AnalysisResult pooled = data.Run(Request(analysis) with { Imputed = ["v=pv1,copy"] });
        AnalysisResult complete = data.Run(Request(analysis) with { Define = ["v = pv1"] });

        Assert.All(pooled.Tests, test => Assert.Equal(["pooled-score", "d1"], test.Methods.Keys));
        Close.All(complete.Tests.Select(test => test.Methods["score-f"].P), pooled.Tests.Select(test => test.Methods[test.Recommended!].P));
        Close.All(
            Numbers(complete).SelectMany(one => new[] { one.Estimate, one.Se }),
            Numbers(pooled).SelectMany(one => new[] { one.Estimate, one.Se })
        );
    }

    [Theory]
    [MemberData(nameof(Analyses))]
    public void EstimatesAndErrors_FollowRubinsRules_FromOneJob(string analysis)
    {
        Ask request = Request(analysis) with { Imputed = ["v=pv1,pv2"] };
        (double Estimate, double Se)[][] each =
            [.. Enumerable.Range(1, 2).Select(m => Numbers(data.Run(Request(analysis) with { Define = [$"v = pv{m}"] })))];
        (double Estimate, double Se)[] pooled = Numbers(data.Run(request));

        Assert.Equal(2, data.Prepare(request).Job.Models.Length);
        Close.All(each[0].Zip(each[1], (a, b) => (a.Estimate + b.Estimate) / 2), pooled.Select(one => one.Estimate));
        Close.All(
            each[0].Zip(
                each[1],
                (a, b) => Math.Sqrt((((a.Se * a.Se) + (b.Se * b.Se)) / 2) + (0.75 * Math.Pow(a.Estimate - b.Estimate, 2)))
            ),
            pooled.Select(one => one.Se)
        );
    }

    // Scores whose signs did not match between imputations would cancel, or agree.
    [Theory]
    [InlineData("gaussian")]
    [InlineData("table")]
    [InlineData("estimate")]
    public void ImputationsThatDisagree_CancelEachOthersEvidence(string analysis)
    {
        data.With("up", row => 12 + (data["g"][row] - 1) + data.Normal()).With("down", row => 24 - data["up"][row]);
        data.With("again", row => data["up"][row] + (data.Normal() / 10));
        double P(string columns) => data.Run(Request(analysis) with { Imputed = [$"v={columns}"] }).Tests[^1].Methods["pooled-score"].P;

        Assert.InRange(P("up,again"), 0, 0.001);
        Assert.InRange(P("up,down"), 0.9, 1);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void StackedCopies_GiveWhatColumnsDo_WithoutTheOriginalData(bool isSupplied)
    {
        Made stacked = new Made(4 * data.Rows, 0).With("m", row => row % 4);
        Array.ForEach(["w", "h", "psu", "x", "g", "age"], name => stacked.With(name, row => data[name][row / 4]));
        stacked.With("v", row => data[row % 4 == 0 ? "gappy" : $"pv{row % 4}"][row / 4]);
        stacked.Replicates = isSupplied
            ? [.. data.WithReplicates(9).Replicates!.Select(own => own.SelectMany(w => Enumerable.Repeat(w, 4)).ToArray())]
            : null;
        stacked.Totals = data.Totals = Totals(Margins[2..5]);
        Design design = isSupplied ? new Design { Weight = "w" } : Clustered.Design;
        Ask request = Request("gaussian") with { Design = design with { Calibrate = "given" } };
        (AnalysisResult wide, AnalysisResult tall) =
            (data.Run(request with { Imputed = ["v=pv1,pv2,pv3"] }), stacked.Run(request with { Imputation = "m" }));

        Assert.Equal((3, data.Rows), (tall.Imputations, tall.N));
        Assert.Equal(Numbers(wide), Numbers(tall));
        Assert.Equal(wide.P("pooled-score", 1), tall.P("pooled-score", 1));
    }

    [Fact]
    public void AnImputedDomain_IsTakenAfreshInEachImputation()
    {
        Ask request = Estimate() with { Mean = ["x"], Where = "v > 12" };
        double Mean(Ask own) => data.Run(own).Estimates()[0].Estimate;

        Close.To(
            (Mean(request with { Define = ["v = pv1"] }) + Mean(request with { Define = ["v = pv2"] })) / 2,
            Mean(request with { Imputed = ["v=pv1,pv2"] })
        );
    }

    [Theory]
    [InlineData("v ~ x", "v=pv1", "needs from 2")]
    [InlineData("v ~ x", "v=pv1,pv1", "different columns")]
    [InlineData("v ~ x", "pv1,pv2", "needs a name")]
    [InlineData("pv1 ~ x", "v=pv1,pv2", "does not use")]
    [InlineData("v ~ u", "v=pv1,pv2;u=pv3,pv4,pv5", "2 columns for v and 3 for u")]
    [InlineData("y ~ x", "w=pv1,pv2", "part of the design")]
    [InlineData("y ~ factor(v)", "v=g,age", "different coefficients or categories")]
    public void Mistakes_AreRefusedByName(string formula, string imputed, string words) =>
        data.AssertRefused(Made.Glm(formula) with { Design = Clustered.Design, Imputed = imputed.Split(';') }, words);

    [Fact]
    public void ATableWhoseCategoriesDiffer_IsRefused() =>
        data.AssertRefused(Made.Table("v", "sex") with { Imputed = ["v=g,age"] }, "v = 0 and v = 3");

    private static Ask Request(string analysis) =>
        (
            analysis switch
            {
                "gaussian" => Made.Glm("v ~ x + factor(g)"),
                "ordinal" or "multinomial" => Made.Glm("cut(v, c(0, 11, 13, 30)) ~ x + factor(g)", analysis),
                "cox" => Models.ModelData.Model("efron", "Surv(round(v), high) ~ x + factor(g)"),
                "table" => Made.Table("v > 12", "g"),
                "loglinear" => Made.Loglinear("I(v > 12)*sex + g*sex"),
                _ => Estimate() with { Mean = ["v"], Proportion = ["v > 12"], Quantile = ["v:0.5"], By = ["g"] },
            }
        ) with
        {
            Design = Clustered.Design,
            Draws = 19,
        };

    private static (double Estimate, double Se)[] Numbers(AnalysisResult result) =>
        result.Command switch
        {
            "estimate" => [.. result.Estimates().Select(e => (e.Estimate, e.Se!.Value))],
            "table" or "loglinear" =>
                [.. result.Table().Cells.Concat(result.Table().Margins).Select(cell => (cell.Proportion, cell.Se!.Value))],
            _ => [.. result.Coefficients().Select(c => (c.Estimate, c.Se!.Value))],
        };
}
