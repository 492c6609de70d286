using System.Globalization;
using System.Text.Json.Nodes;

namespace DistBootstrap.Cli.Tests;

public sealed class DesignTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    [NeedsFact("Rscript")]
    public void StagesBrewerAndLonelyClusters_HaveRsStandardErrors()
    {
        string data = folder.File("schools.csv");
        Outcome r = ChildProcess.Run("Rscript", "tests/Cli.Tests/stages.R", data);
        Assert.True(r.ExitCode == 0, r.Errors);
        string[] designs =
        [
            "--cluster dnum+snum --fpc fpc1+fpc2",
            "--cluster dnum+_n --fpc fpc1+fpc2 --where meals>10",
            "--cluster dnum --fpc p --weight pw",
            "--cluster dnum --strata h --weight pw --lonely adjust",
        ];
        foreach ((int i, string design) in designs.Index())
        {
            string[] command = ["glm", data, "--formula", "api00 ~ ell + meals", "--variance", "linearised", "--json"];
            JsonNode result = Tool.Succeed([.. command, .. design.Split(' ')]).Json;
            IEnumerable<double> Each(string field) => result["coefficients"]!.AsArray().Select(own => (double)own![field]!);

            Close.All(
                r.Output.Split('\n')[i].Trim().Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture)),
                [.. Each("estimate"), .. Each("se"), (double)result["design_df"]!],
                1e-8
            );
        }
    }

    [Fact]
    public void Weights_WritesTheMainWeightThatACorrectionGave()
    {
        string data = folder.Write("data.csv", "psu,N,y\n1,6,2\n1,6,3\n2,6,5\n3,6,4\n");
        Outcome run = Tool.Succeed("weights", data, "--cluster", "psu", "--fpc", "N", "--replicates", "2", "--to", folder.File("out.csv"));
        string[] lines = File.ReadAllLines(folder.File("out.csv"));

        Assert.Equal("psu,N,y,BSW0,BSW1,BSW2", lines[0]);
        Assert.StartsWith("1,6,2,2,", lines[1], StringComparison.Ordinal);
        Assert.Contains("--weight BSW0", run.Errors, StringComparison.Ordinal);
    }

    public void Dispose() => folder.Dispose();
}
