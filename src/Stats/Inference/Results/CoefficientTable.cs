using System.Text.Json.Serialization.Metadata;
using DistBootstrap.Stats.Frames.Formulas;
using DistBootstrap.Stats.Inference.Presentation;

namespace DistBootstrap.Stats.Inference.Results;

/// <summary>A separated coefficient has no finite estimate: its number is where the fit stopped, and it has no standard error.</summary>
internal sealed record Coefficient(string Name, double Estimate, double? Se)
{
    /// <summary>On t with ν + 1 − p degrees of freedom.</summary>
    public double[]? WaldInterval { get; init; }

    public bool? Separated { get; init; }

    /// <summary>Its value in a replicate.</summary>
    internal Func<int, double>? InReplicate { get; init; }
}

/// <summary>The coefficients of any model.</summary>
internal sealed class CoefficientTable() : ResultTable<Coefficient[]>("coefficients", "Coefficients")
{
    private const int MostPlotted = 60;

    public static CoefficientTable Instance { get; } = new();

    public override JsonTypeInfo Json => ResultJson.Default.CoefficientArray;

    public override IEnumerable<Block> Show(AnalysisResult result)
    {
        static string[] Row(Coefficient c) =>
            c.Separated is true
                ? [c.Name, "separated", "", ""]
                : [c.Name, Print.Number(c.Estimate), Print.Number(c.Se), Print.Range(c.WaldInterval)];

        string[] header = ["Coefficient", "Estimate", "Std. error", $"{Print.Percent(1 - result.Alpha)} Wald interval"];
        return [new Grid(header, "lrrr", Array.ConvertAll(In(result)!, Row))];
    }

    public override IEnumerable<Block> Draw(AnalysisResult result)
    {
        Coefficient[] all = In(result)!;
        double[]? Inverted(Coefficient c) => Array.Find(result.Tests, test => test.Coefficient == c.Name)?.Interval;
        IntervalRow[] rows =
        [
            .. all.Where(c => c.Separated is null && (c.Name != ModelMatrix.Intercept || all.Length == 1))
                .Take(MostPlotted)
                .Select(c => new IntervalRow(c.Name, c.Estimate, [c.WaldInterval, Inverted(c)])),
        ];
        if (rows.Length > 0)
        {
            yield return new IntervalPlot(
                $"Estimates with {Print.Percent(1 - result.Alpha)} intervals",
                $"Each is in its own variable's units.{(rows.Length == MostPlotted ? $" The first {MostPlotted} are shown." : "")}",
                ["Wald", "bootstrap, by test inversion"],
                rows
            );
        }
    }

    public override IEnumerable<object?[]> Csv(AnalysisResult result) =>
        [
            ["name", "estimate", "se", "wald_low", "wald_high"],
            .. In(result)!.Select(c => new object?[] { c.Name, c.Estimate, c.Se, c.WaldInterval?[0], c.WaldInterval?[1] }),
        ];

    public override IEnumerable<ReplicateSeries> Replicated(AnalysisResult result) =>
        In(result)!.Select(c => new ReplicateSeries(c.Name, "estimate", c.InReplicate!));
}
