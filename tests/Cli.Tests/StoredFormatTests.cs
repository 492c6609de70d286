using System.Globalization;

namespace DistBootstrap.Cli.Tests;

/// <summary>The folders under Stored were written by the release that introduced their format. Never write them again.</summary>
public sealed class StoredFormatTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    // Stored and new samples must come from the same streams, or a resumed run would be neither release's answer.
    [Fact]
    public void AFormat1Study_IsExtended_ToWhatAFreshRunGives()
    {
        Restore("format-1/study");
        string[] command = ["simulate", folder.File("study.toml"), "--samples", "8", "--json"];
        Outcome extended = Tool.Succeed([.. command, "--out", folder.Root, "--export", folder.File("extended.csv")]);
        Tool.Succeed([.. command, "--export", folder.File("fresh.csv")]);

        Assert.Equal(8, (int)extended.Json["run"]!["resumed"]!);
        Close.All(Numbers("fresh.csv"), Numbers("extended.csv"), 1e-6);
    }

    [Fact]
    public void AFormat1Analysis_IsReportedAndResumed()
    {
        Restore("format-1/analysis");
        Tool.Succeed("report", folder.Root);
        Assert.Contains("agecat", File.ReadAllText(folder.File("report.html")), StringComparison.Ordinal);
        double[] stored = Numbers("results.csv");
        string[] command = ["glm", .. Tool.Nhanes, .. Tool.Logistic, "--replicates", "24", "--json"];
        Outcome resumed = Tool.Succeed([.. command, "--out", folder.Root]);
        Tool.Succeed([.. command, "--out", folder.File("fresh")]);

        Assert.Equal(24, (int)resumed.Json["run"]!["resumed"]!);
        Close.All(stored, Numbers("results.csv"), 1e-5);
        Close.All(stored, Numbers("fresh/results.csv"), 1e-5);
    }

    public void Dispose() => folder.Dispose();

    private void Restore(string name) =>
        Array.ForEach(Directory.GetFiles(Repository.File($"tests/Cli.Tests/Stored/{name}")), file =>
            File.Copy(file, folder.File(Path.GetFileName(file)))
        );

    private double[] Numbers(string name)
    {
        double[] numbers =
        [
            .. File.ReadAllText(folder.File(name))
                .Split(',', '\n')
                .Select(cell => double.TryParse(cell, CultureInfo.InvariantCulture, out double number) ? number : double.NaN)
                .Where(double.IsFinite),
        ];
        Assert.NotEmpty(numbers);
        return numbers;
    }
}
