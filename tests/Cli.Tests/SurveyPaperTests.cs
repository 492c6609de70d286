using System.Globalization;
using System.Net;

namespace DistBootstrap.Cli.Tests;

/// <summary>Estimates, the categorical and Cox models, calibration and imputations, through the commands.</summary>
public class SurveyPaperTests : ClusterRun
{
    private static readonly string[] FollowUp = ["examples/followup.csv", "--weight", "weight", "--strata", "stratum", "--cluster", "psu"];
    private static readonly string[] Calibrate = ["--calibrate", "examples/totals.csv"];

    [Fact]
    public void ACalibratedAndPooledCoxModel_IsTheSameOnAWorker_WhenResumed_AndInARebuiltReport()
    {
        Tool.Succeed(["weights", .. FollowUp, "--replicates", "40", "--to", Folder.File("weights.csv")]);
        string[] job =
        [
            "cox", Folder.File("weights.csv"), "--weight", "weight", "--replicate-weights", "BSW*", .. Calibrate,
            "--imputed", "v=health,age", "--formula", "Surv(years, died) ~ v + smoker", "--json",
        ];
        (ChildProcess worker, ChildProcess coordinator) = (Worker(), Coordinator(job));
        Outcome local = Tool.Succeed(job);

        Assert.Equal(local.JsonOutsideRun, coordinator.Wait().JsonOutsideRun);
        Assert.Equal(0, worker.Wait().ExitCode);
        Outcome resumed = Tool.Succeed([.. job, "--out", Folder.File("run")]);
        Assert.Equal(local.JsonOutsideRun, resumed.JsonOutsideRun);
        Assert.Equal(40, (int)resumed.Json["run"]!["resumed"]!);
        AssertReportIsRebuilt("Deville and Särndal", "Barnard and Rubin", "Binder");
    }

    [Fact]
    public void CalibratedWeights_WrittenToAFile_GiveTheSameEstimates_AndOtherTotalsAreNotResumed()
    {
        string[] statistics = ["--mean", "income", "--quantile", "income:0.5", "--by", "area", "--draws", "99", "--json"];
        string totals = Folder.Write("totals.csv", File.ReadAllText(Repository.File(Calibrate[1])));
        string[] design = [.. FollowUp, "--calibrate", totals, "--replicates", "24"];
        string[] job = ["estimate", .. design, .. statistics, "--out", Folder.File("run")];
        Outcome direct = Tool.Succeed(job);
        Outcome written = Tool.Succeed(["weights", .. design, "--to", Folder.File("weights.csv")]);
        Outcome read = Tool.Succeed(
            ["estimate", Folder.File("weights.csv"), "--weight", "BSW0", "--replicate-weights", "BSW*", "--df", "16", .. statistics]
        );
        static IEnumerable<double> Errors(Outcome outcome) => outcome.Json["estimates"]!.AsArray().Select(own => (double)own!["se"]!);

        Assert.Contains("--weight BSW0", written.Errors, StringComparison.Ordinal);
        Close.All(Errors(direct), Errors(read), 1e-6);
        AssertReportIsRebuilt("Woodruff", "Estimates with 95% intervals");
        File.WriteAllText(totals, File.ReadAllText(totals).Replace("46500", "46400").Replace("43500", "43600"));
        Tool.AssertRefused(Tool.Run(job), "SHA-256");
    }

    [Fact]
    public void Inspect_NamesEachAssessmentsPlausibleValues()
    {
        string[] patterns = ["PV#MATH", "PVLIT#", "BSSSCI0#", "PVOTHER#"];
        string[] names =
            [.. patterns.SelectMany(own => Enumerable.Range(1, own == "PVOTHER#" ? 2 : 5).Select(m => own.Replace("#", $"{m}")))];
        string file = Folder.Write("scores.csv", $"{string.Join(',', names)}\n{string.Join(',', names.Select((_, k) => 500 + k))}\n");

        Assert.Equal(
            ["--imputed 'math=PV#MATH'", "--imputed 'lit=PVLIT#'", "--imputed 'bsssci=BSSSCI#'"],
            Tool.Succeed("inspect", file, "--json").Json["plausible_values"]!.AsArray().Select(score => (string)score!["flags"]!)
        );
    }

    [Theory]
    [Trait("Category", "Long")]
    [InlineData("calibration", 2, "score-f")]
    [InlineData("calibration", 12, "score-f")]
    [InlineData("imputation", 4, "d1")]
    public void AReplayedSample_HasTheStudysPValue(string study, int condition, string method)
    {
        string[] simulate = ["simulate", $"studies/size/{study}.toml", "--samples", "1"];
        Tool.Succeed([.. simulate, "--export", Folder.File("samples.csv")]);
        string command = Tool.Succeed([.. simulate, "--replay", $"{condition}:1", "--to", Folder.File("sample.csv")]).Output.Trim();
        string row = File.ReadLines(Folder.File("samples.csv"))
            .First(
                line => line.StartsWith($"{condition},", StringComparison.Ordinal) && line.Contains($",{method},", StringComparison.Ordinal)
            );

        Close.To(
            double.Parse(row.Split(',')[^1], CultureInfo.InvariantCulture),
            (double?)Tool.Shell(Folder.Root, command + " --json").Json["tests"]![0]!["methods"]![method]!["p"]
        );
    }

    private void AssertReportIsRebuilt(params string[] words)
    {
        string page = File.ReadAllText(Folder.File("run/report.html"));
        File.Delete(Folder.File("run/report.html"));
        Tool.Succeed("report", Folder.File("run"));

        Assert.Equal(page, File.ReadAllText(Folder.File("run/report.html")));
        Assert.All(words, word => Assert.Contains(word, WebUtility.HtmlDecode(page), StringComparison.Ordinal));
    }
}
