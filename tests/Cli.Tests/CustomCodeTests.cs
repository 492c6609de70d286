using System.Globalization;
using System.Text.Json.Nodes;

namespace DistBootstrap.Cli.Tests;

/// <summary>A study's own R, Python and .NET code, in real interpreters.</summary>
public sealed class CustomCodeTests : IDisposable
{
    private const string Population = """
        [[population]]
        count = 30
        variables = { x = "uniform(0, 1)", y = "normal(x, 1)", side = "ifelse(x > 0.5, 'Ünter', 'NA')" }

        """;

    private const string Analysis = """
        [analysis]
        command = "glm"
        formula = "y ~ x"
        methods = ["naive-lr"]

        """;

    private readonly ScratchFolder folder = new();

    [NeedsFact("Rscript")]
    public void WhatGoesWrongInR_IsCountedUnderItsMessage_TheSameOnAnyThreads_AndStoredWithoutItsCode()
    {
        folder.Write("listed.R", "mishap <- function(k) switch(k, stop('<b>no</b>'), warning('careful'), quit(status = 7), Sys.sleep(60))");
        string code = """
            source("listed.R")
            analyse <- function(sample, condition) {
              cat("\001\002 noise\n"); system("echo more noise"); message("and more")
              if (sample$x[1] < condition$risk) mishap(condition$k)
              list(p = c(mine = runif(1)), estimate = c(first = sample$x[1]))
            }
            """;
        const string Conditions =
            "[conditions]\ncase = [{ k = 1, risk = 0.5 }, { k = 2, risk = 0.5 }, { k = 3, risk = 0.1 }, { k = 4, risk = 0.1 }]\n";
        string study = Study("mine.R", code, "samples = 12\n" + Conditions + Population + Analysis, "files = ['listed.R']\ntimeout = 3");
        Outcome outcome = Tool.Run(
            "simulate",
            study,
            "--json",
            "--threads",
            "2",
            "--out",
            folder.File("run"),
            "--export",
            folder.File("all.csv")
        );
        JsonNode[] failures = [.. outcome.Json["failures"]!.AsArray()!];
        double[] firsts = Exported("first", "custom estimate", condition: 2);

        Assert.Equal(
            [
                "error: <b>no</b>",
                "warning: careful",
                "crash: the interpreter ended with exit code 7",
                "time-out: a call took more than 3 s",
            ],
            failures.Select(failure => $"{failure["kind"]}: {failure["reason"]}")
        );
        Assert.Equal(firsts.Count(x => x < 0.5), (int)failures[1]["samples"]!);
        Assert.Equal(
            failures.SelectMany((failure, i) => new[] { 0, i == 1 ? 0 : (int)failure["samples"]! }),
            outcome.Json["results"]!.AsArray().Select(rate => (int)rate!["failed"]!)
        );
        Assert.Equal(outcome.JsonOutsideRun, Tool.Run("simulate", study, "--json", "--threads", "1").JsonOutsideRun);

        folder.Write("listed.R", "mishap <- function(k) 0");
        Tool.AssertRefused(Tool.Run("simulate", study, "--out", folder.File("run")), "the SHA-256 of listed.R was");
        File.Delete(folder.File("mine.R"));
        File.Delete(folder.File("run/report.html"));
        Tool.Succeed("report", folder.File("run"));
        Assert.Contains("error: &lt;b&gt;no&lt;/b&gt;", File.ReadAllText(folder.File("run/report.html")), StringComparison.Ordinal);
    }

    [NeedsFact("Rscript")]
    public void ASampleThatRGenerates_KeepsItsTypes_GetsTheBuiltInAnalysis_AndIsReplayed()
    {
        const string Code = """
            generate <- function(condition) {
              arm <- factor(rep(c("z", "a"), 10), c("z", "a"))
              data.frame(arm, y = c(NA, rnorm(19)), ok = arm == "z", name = c("NA", "é"), day = as.Date("2021-06-01") + 1:20)
            }
            analyse <- function(sample, condition) {
              stopifnot(identical(condition, list(label = "é", shares = c(1, 2.5), on = TRUE)), identical(sample$y[1], NA_real_))
              stopifnot(identical(sample[c(1, 3:5)], generate(condition)[-2]), sample$`_weight` == 1)
              list(p = c(drawn = runif(1)), estimate = c(arma = coef(lm(y ~ arm, sample))[["arma"]]))
            }
            """;
        const string Settings = "samples = 3\nconditions = { label = ['é'], shares = [[1, 2.5]], on = [true] }\ntruth.arma = 0\n";
        AssertReplayed(Study("mine.R", Code, Settings + Analysis.Replace("~ x", "~ arm")));

        Close.All(Exported("arma", "estimate"), Exported("arma", "custom estimate"));
    }

    [PandasFact]
    public void ASampleThatPythonGenerates_KeepsItsTypes_GetsReplicates_AndIsReplayed()
    {
        const string Code = """
            import numpy as np, pandas as pd, random, warnings
            def generate(condition):
                arm = pd.Categorical(["z", "a"] * 10, ["z", "a"])
                y = np.random.default_rng().normal(size=20)
                days = pd.date_range("2021-06-01", periods=20)
                return pd.DataFrame({"arm": arm, "y": y, "ok": arm == "z", "name": ["NA", np.nan] * 10, "day": days})
            def analyse(sample, condition):
                assert repr(list(condition.values())[:4]) == "['é', [1.0, 2.5], True, 3]" and condition["_design_df"] == 19
                pd.testing.assert_frame_equal(sample[["arm", "ok", "name", "day"]], generate(condition).drop(columns="y"))
                print("noise")
                warnings.warn("every time")
                factors = sample.filter(like="_replicate").to_numpy()
                means = sample["y"].to_numpy() @ factors / factors.sum(0)
                se = np.sqrt(np.sum(condition["_replicate_scale"] * (means - sample["y"].mean()) ** 2))
                return {"p": {"drawn": random.random() * np.random.uniform()}, "se": {"(Intercept)": se}}
            """;
        const string Settings = """
            samples = 3
            replicates = 50
            conditions = { label = ['é'], shares = [[1, 2.5]], on = [true], n = [3] }
            truth = { "(Intercept)" = 0 }
            analysis = { command = "glm", formula = "y ~ 1", test = "(Intercept) = 0", methods = ["wald"] }

            """;
        JsonNode result = AssertReplayed(Study("mine.py", Code, Settings, "replicate-weights = true"));

        Close.All(Exported("(Intercept)", "se"), Exported("(Intercept)", "custom se"));
        Assert.Equal(
            ("UserWarning: every time", 3),
            ((string)result["failures"]![0]!["reason"]!, (int)result["failures"]![0]!["samples"]!)
        );
    }

    [Fact]
    public void TheCSharpExample_HoldsItsSize_OnAnyThreads()
    {
        string text = File.ReadAllText(Repository.File("studies/custom/sign-flip.toml"));
        string study = folder.Write(
            "study.toml",
            text.Replace("bin/Release/net10.0", AppContext.BaseDirectory.Replace('\\', '/').TrimEnd('/'))
        );
        Outcome outcome = Tool.Run("simulate", study, "--json", "--samples", "400", "--threads", "2");

        Assert.Equal("sign-flip", (string)outcome.Json["results"]![1]!["method"]!);
        Close.To(0.05, (double)outcome.Json["results"]![1]!["rejection_rate"]!, 0, 0.035);
        Assert.Equal(outcome.JsonOutsideRun, Tool.Run("simulate", study, "--json", "--samples", "400", "--threads", "1").JsonOutsideRun);
    }

    [NeedsFact("Rscript")]
    public void ADryRun_CallsTheCodeOnce_AndNamesWhatIsMissingOrWrong()
    {
        Outcome Dry(string code, string settings = Population) => Tool.Run("simulate", Study("mine.R", code, settings), "--dry-run");
        string Logging(string result) => $"function(...) {{ cat('x', file = '{folder.File("calls")}', append = TRUE); {result} }}\n";
        string both = $"generate <- {Logging("data.frame(x = 1:9, y = rnorm(9))")}analyse <- {Logging("list(p = c(a = 1))")}";

        Assert.Equal((0, "xx"), (Dry(both, Analysis).ExitCode, File.ReadAllText(folder.File("calls"))));
        Tool.AssertRefused(Dry(both), "defines generate, and the study has a [[population]]");
        Tool.AssertRefused(Dry("analyse <- function(s, k) absent::f()"), "no package called", "absent");
        Tool.AssertRefused(Dry("analyse <- function(s, k) list(p = 0.5)"), "each number in p needs a name", "--replay 1:20");
        Tool.AssertRefused(Dry("analyse <- function(s, k) list(p = c('naive-lr' = 1))", Population + Analysis), "Rename yours");
        using var lacking = new ChildProcess(
            Tool.Path,
            ["simulate", folder.File("study.toml"), "--dry-run"],
            ("DISTBOOTSTRAP_RSCRIPT", "no-such-r")
        );
        Tool.AssertRefused(lacking.Wait(), "There is no no-such-r");
    }

    [NeedsFact("Rscript")]
    public void CodeThatKeepsState_IsWarnedOf()
    {
        const string Code = "calls <- 0\nanalyse <- function(s, k) list(p = c(a = 1 / (calls <<- calls + 1)))";

        Assert.Contains(
            "cannot be reproduced",
            Tool.Succeed("simulate", Study("mine.R", Code, "samples = 1\n" + Population)).Errors,
            StringComparison.Ordinal
        );
    }

    [NeedsFact("Rscript")]
    public void ABusyInterpreter_AndItsFolder_DoNotOutliveAKilledRun()
    {
        string where = folder.File("where");
        string code = $"analyse <- function(s, k) {{ writeLines(c(Sys.getpid(), getwd()), 'w'); file.copy('w', '{where}'); repeat {{}} }}";
        using ChildProcess run = Tool.Start("simulate", Study("mine.R", code, Population), "--threads", "1");
        run.WaitUntil(() => File.Exists(where) && File.ReadAllLines(where).Length == 2);
        string[] own = File.ReadAllLines(where);
        bool IsAlive() => ChildProcess.Run("sh", "-c", $"kill -0 {own[0]}").ExitCode == 0;

        Assert.True(IsAlive());
        run.Signal("KILL");
        Assert.True(SpinWait.SpinUntil(() => !IsAlive() && !Directory.Exists(own[1]), TimeSpan.FromSeconds(30)));
    }

    [Theory]
    [InlineData("file = 'mine.jl'", ".R, .py or .dll")]
    [InlineData("file = 'absent.R'", "line 5")]
    [InlineData("file = 'mine.R'\nfiles = ['../secret']", "outside the study's folder")]
    [InlineData("file = 'mine.R'\ntimeout = 0", "positive")]
    public void AMistakeInTheBlock_IsRefusedBeforeAnyCodeRuns(string block, string words) =>
        Tool.AssertRefused(Tool.Run("simulate", folder.Write("study.toml", $"{Population}[custom]\n{block}")), words);

    public void Dispose() => folder.Dispose();

    private static Outcome WithPandas(params string[] arguments)
    {
        using var process = new ChildProcess(Tool.Path, arguments, ("DISTBOOTSTRAP_PYTHON", PandasFactAttribute.Python ?? ""));
        return process.Wait();
    }

    private string Study(string name, string code, string settings, string keys = "")
    {
        folder.Write(name, code);
        return folder.Write("study.toml", $"{settings}[custom]\nfile = '{name}'\n{keys}");
    }

    private double[] Exported(string subject, string quantity, int condition = 1) =>
        [
            .. File.ReadLines(folder.File("all.csv"))
                .Select(line => line.Split(','))
                .Where(cells => cells[0] == $"{condition}" && (subject is "" || cells[^3] == subject) && cells[^2] == quantity)
                .Select(cells => double.Parse(cells[^1], CultureInfo.InvariantCulture)),
        ];

    private JsonNode AssertReplayed(string study)
    {
        JsonNode result = WithPandas("simulate", study, "--json", "--export", folder.File("all.csv")).Json;
        string command = WithPandas("simulate", study, "--replay", "1:3", "--to", folder.File("a sample.csv")).Output.TrimEnd().Split('\n')[
            ^1
        ];
        Outcome replayed = Tool.Shell(folder.Root, command);

        Assert.True(
            replayed.Output.Contains(Exported("", "drawn")[2].ToString("F9", CultureInfo.InvariantCulture)[..7], StringComparison.Ordinal),
            replayed.Output + replayed.Errors
        );
        Assert.Equal(3, Exported("", "drawn").Distinct().Count());
        return result;
    }
}
