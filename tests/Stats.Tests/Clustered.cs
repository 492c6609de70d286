using System.Globalization;
using DistBootstrap.Stats.Designs.Margins;

namespace DistBootstrap.Stats.Tests;

/// <summary>A small stratified sample with something for every estimate, margin and imputation, and a way to ask R about it.</summary>
internal static class Clustered
{
    public static Design Design { get; } = new() { Weight = "w", Strata = ["h"], Cluster = ["psu"], ReplicateType = "jackknife" };

    /// <summary>The population's counts of sex and age, and its total of z.</summary>
    public static (string Variable, string? Level, double Total)[] Margins { get; } =
        [("sex", "f", 700), ("sex", "m", 600), ("age", "1", 400), ("age", "2", 430), ("age", "3", 470), ("z", null, 2650)];

    /// <summary>Eight strata of three clusters. The third group is absent from two strata, and gappy has missing values.</summary>
    public static Made Simulate(int seed)
    {
        Made data = new Made(432, seed).WithWeights().With("psu", row => row % 24).With("h", row => row % 8);
        double[] effects = [.. Enumerable.Range(0, 24).Select(_ => data.Normal() / 2)];
        data.With("x", _ => data.Normal()).With("z", _ => 1 + (2 * data.Random.NextDouble())).With("age", _ => 1 + data.Random.Next(3));
        data.WithText("sex", _ => data.Random.Next(2) == 0 ? "f" : "m").With("g", row => data.Random.Next(row % 8 < 2 ? 2 : 3));
        data.With("y", row => 10 + data["age"][row] + (0.2 * data["x"][row]) + effects[row % 24] + data.Normal());
        data.With("gappy", row => row % 11 == 0 ? double.NaN : data["y"][row]).With("high", row => data["y"][row] > 13 ? 1 : 0);
        for (int m = 1; m <= 5; m++)
        {
            double slope = data.Normal() / 20;
            data.With($"pv{m}", row => data["y"][row] + (slope * data["x"][row]) + (data.Normal() / 2));
        }

        return data;
    }

    public static Ask Estimate(Design? design = null) => new("estimate") { Design = design ?? Design, Draws = 99 };

    public static KnownTotals Totals(params (string Variable, string? Level, double Total)[] totals) =>
        new(totals.Select((one, i) => new KnownTotal(one.Variable, one.Level, one.Total, $"line {i + 2}")));

    /// <summary>Runs a script on the data. It prints lines of a name and some numbers.</summary>
    public static Dictionary<string, double[]> AskR(this Made data, string script)
    {
        using var folder = new ScratchFolder();
        var columns = data.Survey.Frame.Columns;
        IEnumerable<string> rows = Enumerable.Range(0, data.Rows).Select(row =>
            string.Join(',', columns.Select(c => c.IsText ? c.Code(c.Values[row]) : Words.Plain($"{c.Values[row]}")))
        );
        string file = folder.Write("data.csv", string.Join('\n', [string.Join(',', columns.Select(c => c.Name)), .. rows, ""]));
        Outcome r = ChildProcess.Run("Rscript", Repository.File(script), file);
        Assert.True(r.ExitCode == 0, r.Errors);
        return r.Output.Trim()
            .Split('\n')
            .Select(line => line.Trim().Split(' '))
            .ToDictionary(words => words[0], words => Array.ConvertAll(words[1..], x => double.Parse(x, CultureInfo.InvariantCulture)));
    }
}
