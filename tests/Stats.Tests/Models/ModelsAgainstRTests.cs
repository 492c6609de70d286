using System.Globalization;
using DistBootstrap.Stats.Inference.Results;

namespace DistBootstrap.Stats.Tests.Models;

public class ModelsAgainstRTests
{
    [NeedsFact("Rscript")]
    public void EstimatesErrorsAndReplicateStatistics_AreThoseOfSvyolrNnetAndSvycoxph()
    {
        Made data = ModelData.Simulate(360, 5, 2);
        double[][] replicates = data.Replicates!;
        using var folder = new ScratchFolder();
        string[] names = ["w", "psu", "h", "x", "z", "o", "g", "s", "many", "y", "time", "event", "entry", "coarse"];
        double[][] columns = [.. names.Select(name => data[name]), .. replicates];
        IEnumerable<string> rows =
            Enumerable.Range(0, data.Rows).Select(row => string.Join(',', columns.Select(c => Words.Plain($"{c[row]}"))));
        string file = folder.Write("data.csv", string.Join('\n', [string.Join(',', [.. names, "r1", "r2"]), .. rows, ""]));
        string[][] cases = [.. ModelData.Cases.Select(one => one.Cast<string>().ToArray())];
        Outcome r =
            ChildProcess.Run("Rscript", [Repository.File("tests/Stats.Tests/Models/models.R"), file, .. cases.SelectMany(one => one)]);
        Assert.True(r.ExitCode == 0, r.Errors);
        double[][] lines =
        [
            .. r.Output.Trim().Split('\n').Select(
                line => line.Trim().Split(' ').Select(x => double.Parse(x, CultureInfo.InvariantCulture)).ToArray()
            ),
        ];

        Assert.Equal(5 * cases.Length, lines.Length);
        foreach ((string[] one, double[][] expected) in cases.Zip(lines.Chunk(5)))
        {
            Ask request = ModelData.Model(one[0], one[1], "x");
            data.Replicates = null;
            var clusters = new Design { Weight = "w", Strata = ["h"], Cluster = ["psu"], Replicates = 8 };
            AnalysisResult linearised = data.Run(request with { Design = clusters, Variance = "linearised", Draws = 99 });
            data.Replicates = replicates;
            AnalysisResult refitted = data.Run(request);

            // R's optimisers and difference quotients set these tolerances.
            Close.All(expected[0], linearised.Coefficients().Select(c => c.Estimate), 1e-5, 1e-5);
            Close.All(expected[1], linearised.Coefficients().Select(c => c.Se!.Value), 1e-4);
            Close.All(expected[2], [refitted.Statistic("naive-lr"), refitted.Statistic("naive-score")], 1e-4, 1e-6);
            Close.All(expected[3], refitted.Replicated("bootstrap-lr"), 1e-4, 1e-5);
            Close.All(expected[4], refitted.Replicated("bootstrap-score"), 1e-4, 1e-5);
        }
    }
}
