using System.Text.Json.Nodes;

namespace DistBootstrap.Cli.Tests;

/// <summary>Values from pinned.R, on the same 40 replicate weights.</summary>
public class PinnedValueTests
{
    [Theory]
    [InlineData("rao-scott-lr", 0.0750120126984, "glm", "--formula", "HI_CHOL ~ factor(race) + RIAGENDR", "--family", "binomial")]
    [InlineData("rao-scott-2", 0.0372351154033, "table", "--vars", "race,HI_CHOL")]
    [InlineData("wald-adjusted", 0.0417459866685, "table", "--vars", "race,HI_CHOL")]
    [InlineData("wald-loglinear", 0.00682108153948, "loglinear", "--null", "race + HI_CHOL")]
    public void P_IsRs(string method, double expected, params string[] command) =>
        Close.To(expected, (double?)FirstTest(command)["methods"]![method]!["p"], 1e-6);

    [Fact]
    public void NaiveLevel_IsRs() => Close.To(0.225647086707, (double?)FirstTest("table", "--vars", "race,HI_CHOL")["naive_level"], 1e-6);

    private static JsonNode FirstTest(params string[] command) =>
        Tool.Succeed([command[0], .. Tool.Nhanes, .. command[1..], "--replicates", "40", "--json"]).Json["tests"]![0]!;
}
