using DistBootstrap.Stats.Inference.Results;

namespace DistBootstrap.Stats.Tests.Estimates;

public class EstimatesAgainstRTests
{
    [NeedsFact("Rscript")]
    public void EstimatesCalibrationAndPooling_AreThoseOfSurveyAndMitools()
    {
        Made data = Clustered.Simulate(1);
        Dictionary<string, double[]> r = data.AskR("tests/Stats.Tests/Estimates/estimates.R");

        Ask intervals = Clustered.Estimate() with { Mean = ["y"], Proportion = ["high"], Quantile = ["y:0.25,0.5"], By = ["g"] };
        SurveyEstimate[] third = [.. data.Run(intervals with { Variance = "linearised" }).Estimates().Where(e => e.Domain == "2")];
        Close.All(r["mean"], [.. third[0].Ends!, third[0].DesignEffect!.Value, third[0].Cv!.Value, third[0].Df, third[0].N]);
        Close.All(r["proportion"], third[2].Ends!);
        Close.All(r["quantiles"], third[3..].SelectMany(e => (double[])[e.Estimate, .. e.Ends!, e.Se!.Value]));

        Ask regression = Made.Glm("v ~ x + factor(g)") with { Design = Clustered.Design, Variance = "linearised" };
        Coefficient[] pooled = data.Run(regression with { Imputed = ["v=pv1,pv2,pv3,pv4,pv5"] }).Coefficients();
        Close.All(r["pooled"], [.. pooled.Select(c => c.Estimate), .. pooled.Select(c => c.Se!.Value)]);

        foreach (string variance in new[] { "linearised", "replicates" })
        {
            foreach (string? method in new[] { null, "raking", "linear" })
            {
                data.Totals = method is null ? null : Clustered.Totals(Clustered.Margins);
                Design design = Clustered.Design with { Calibrate = method is null ? null : "given", Calibration = method };
                Ask request = Clustered.Estimate(design) with { Mean = ["y,gappy"], Total = ["y"], Proportion = ["high"], Ratio = ["y/z"] };
                SurveyEstimate[] found = data.Run(request with { By = ["g"], Where = "x > -1", Variance = variance }).Estimates();
                Close.All(r[$"{variance}-{method ?? "none"}"], [.. found.Select(e => e.Estimate), .. found.Select(e => e.Se!.Value)], 1e-8);
            }
        }
    }
}
