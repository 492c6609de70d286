using System.Text.Json.Nodes;

namespace DistBootstrap.Cli.Tests;

public sealed class CustomClusterTests : ClusterRun
{
    private static readonly string[] Example = ["simulate", "studies/custom/svyglm.toml", "--samples", "300", "--json"];

    [NeedsFact("Rscript")]
    public void AWorker_DeclinesCodeUnlessAllowed_AndAnotherInterpreterIsWarnedOf()
    {
        Folder.Write("mine.R", "analyse <- function(s, k) list(p = c(a = runif(1)))");
        string study = Folder.Write("study.toml", "samples = 5\npopulation = [{ count = 3 }]\ncustom.file = 'mine.R'");
        string profile = Folder.Write(
            "profile",
            "unlockBinding('R.version.string', baseenv()); assign('R.version.string', 'R 1.0', baseenv())\n"
        );
        ChildProcess coordinator = Coordinator(["simulate", study, "--json"]);
        Tool.AssertRefused(Worker().Wait(), "Declined the job", "mine.R", "--allow-code");
        WaitToSay(coordinator, "without --allow-code");
        using var older = new ChildProcess(
            Tool.Path,
            ["worker", "--join", $"localhost:{Port}", "--allow-code"],
            ("R_PROFILE_USER", profile)
        );
        JsonNode run = coordinator.Wait().Json["run"]!;

        Assert.Equal("R 1.0", (string)run["workers"]![0]!["interpreter"]!);
        Assert.Contains($"has R 1.0, and the coordinator has {run["interpreter"]}", coordinator.ErrorsSoFar, StringComparison.Ordinal);
    }

    [NeedsFact("Rscript")]
    [Trait("Category", "Long")]
    public void TheSvyglmExample_GivesTheLocalBytes_OnTwoWorkers_OneOfThemKilled()
    {
        ChildProcess coordinator = Coordinator(Example, "--min-workers", "2");
        (ChildProcess doomed, _) = (Worker("--allow-code"), Worker("--allow-code"));
        coordinator.WaitUntil(() => Stored > 100);
        doomed.Signal("KILL");
        Outcome outcome = coordinator.Wait();

        Assert.Contains("was lost", outcome.Errors, StringComparison.Ordinal);
        Assert.Equal(2, outcome.Json["run"]!["workers"]!.AsArray().Count);
        Assert.Equal(Tool.Run(Example).JsonOutsideRun, outcome.JsonOutsideRun);
    }
}
