using DistBootstrap.Cli.Presentation;
using DistBootstrap.Cli.Results;
using DistBootstrap.Data.Cells;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Frames.Formulas;
using MathNet.Numerics.Distributions;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;

namespace DistBootstrap.Cli.Reports;

/// <summary>An analysis's report, made from result.json and replicates.csv alone so that it can be made again.</summary>
internal static class AnalysisReport
{
    private const int Bins = 30;
    private const int MostRowsPlotted = 60;
    private const int MostColumnsPlotted = 20;

    private static readonly Pen Bars = new(OxyColor.Parse("#9CC3E0"));
    private static readonly Pen Naive = Pen.Numbered(1);
    private static readonly Pen Observed = new(OxyColors.Black);

    public static void Write(string folder, AnalysisOutput output)
    {
        ILookup<(string, string), double> replicates = AnalysisFiles.ReadReplicates(Path.Combine(folder, "replicates.csv"));
        Html.Write(
            folder,
            output.Title,
            [
                new Heading(output.Title, 1),
                .. output.Tests.Select(test => new Paragraph(Conclusion(test, output), Emphasis.Strong)),
                .. output.Warnings.Select(warning => new Paragraph(warning, Emphasis.Warning)),
                AnalysisBlocks.Design(output),
                .. output.Notes.Select(note => new Paragraph(note)),
                .. output.Tests.SelectMany(test => AnalysisBlocks.Test(test, output).Concat(Distributions(test, replicates))),
                new Heading(output.Coefficients is null ? "The table" : "Coefficients"),
                .. Coefficients(output),
                .. Residuals(output.Table),
                .. AnalysisBlocks.Estimates(output),
                .. MethodsText.For(output),
                .. Html.Reproduction(output.Run, output.Design?.Seed),
            ]
        );
    }

    private static string Conclusion(TestOutput test, AnalysisOutput output)
    {
        if (test.Recommended is null)
        {
            return $"The hypothesis that {test.Statement} could not be tested in a way that allows for the design. See the warnings.";
        }

        MethodOutput method = test.Methods[test.Recommended];
        bool rejects = method.P <= output.Alpha;
        string verdict =
            $"At the {Show.Percent(output.Alpha)} level the data {(rejects ? "reject" : "do not reject")} the hypothesis that {test.Statement} ({Show.PClause(method)}";
        return verdict
            + (method is { Mcse: { } error, AtFloor: null } ? $", Monte Carlo error {Show.Number(error, 1)})." : ").")
            + (
                method.AtFloor is true && !rejects ? " There are too few replicates to reach that level."
                : Math.Abs(method.P - output.Alpha) < 2 * method.Mcse
                    ? " That is too close to the level to be sure: other replicates could decide it the other way."
                : ""
            )
            + (
                rejects && method.FamilywiseP > output.Alpha
                    ? $" Allowing for all {output.Tests.Length} hypotheses tested, they do not (p = {Show.P(method.FamilywiseP.Value)})."
                    : ""
            );
    }

    private static IEnumerable<Block> Distributions(TestOutput test, ILookup<(string, string), double> replicates)
    {
        (string Method, string Title)[] kinds =
        [
            ("bootstrap-lr", "Likelihood ratio"),
            ("bootstrap-score", "Quasi-score"),
            ("bootstrap-pearson", "Pearson X²"),
        ];
        (string, string)[] plots =
        [
            .. kinds
                .Where(kind => test.Methods.ContainsKey(kind.Method) && replicates.Contains((CellText.Tidy(test.Hypothesis), kind.Method)))
                .Select(kind =>
                    Distribution(
                        kind.Title,
                        [.. replicates[(CellText.Tidy(test.Hypothesis), kind.Method)].Order()],
                        test.Methods[kind.Method].Statistic,
                        test.Df
                    )
                ),
        ];
        if (plots.Length > 0)
        {
            yield return new Figures(
                plots,
                "The bars show how the statistic varies under the design when the hypothesis is true. The curve is what a test that ignores the design assumes."
            )
            {
                Key =
                [
                    ("bootstrap replicates", Bars.Swatch(10)),
                    ($"naive χ²({test.Df})", Naive.Swatch()),
                    ("observed", Observed.Swatch()),
                ],
            };
        }
    }

    // An observed value far beyond the replicates would squeeze them into one bar, so then the title gives it instead.
    private static (string Title, string Svg) Distribution(string title, double[] sorted, double observed, int df)
    {
        double bulk = Math.Max(sorted[(int)(0.995 * (sorted.Length - 1))], ChiSquared.InvCDF(df, 0.99));
        bool inView = observed < 3 * bulk;
        double width = 1.05 * Math.Max(bulk, inView ? observed : 0) / Bins;
        double[] heights =
        [
            .. Enumerable.Range(0, Bins).Select(bin => sorted.Count(value => (int)(value / width) == bin) / (sorted.Length * width)),
        ];
        (double X, double Y)[] curve =
        [
            .. Enumerable.Range(1, 10 * Bins).Select(step => step * width / 10).Select(x => (x, Math.Exp(ChiSquared.PDFLn(df, x)))),
        ];
        double top = 1.08 * Math.Max(heights.Max(), curve.Skip(4).Max(point => point.Y));
        Chart chart = new Chart()
            .Axis(AxisPosition.Bottom, "statistic", 0, Bins * width)
            .Axis(AxisPosition.Left, "density", 0, top)
            .Line(curve, Naive);
        foreach ((int bin, double height) in heights.Index().Where(bar => bar.Item > 0))
        {
            chart.Box(bin * width, (bin + 1) * width, 0, height, Bars.Color);
        }

        return (
            $"{title}: observed {Show.Number(observed)}{(inView ? "" : ", far to the right of this plot")}",
            (inView ? chart.Rule(LineAnnotationType.Vertical, observed, Observed, 2) : chart).Svg()
        );
    }

    private static IEnumerable<Block> Coefficients(AnalysisOutput output)
    {
        (string Name, double Estimate, double[]? Wald, double[]? Inverted)[] rows =
        [
            .. (output.Coefficients ?? [])
                .Where(c => c.Separated is null && (c.Name != ModelMatrix.Intercept || output.Coefficients!.Length == 1))
                .Take(MostRowsPlotted)
                .Select(c =>
                    (c.Name, c.Estimate, c.WaldInterval, output.Tests.FirstOrDefault(test => test.Coefficient == c.Name)?.Interval)
                ),
        ];
        if (rows.Length == 0)
        {
            yield break;
        }

        (Pen wald, Pen inverted) = (Pen.Numbered(0), new Pen(Pen.Numbered(1).Color));
        Chart chart = new Chart()
            .Axis(AxisPosition.Bottom, "coefficient")
            .Names(AxisPosition.Left, null, [.. rows.Select(row => row.Name)])
            .Line([(0, -0.5), (0, rows.Length)], Pen.Guide, 1);
        foreach ((int at, (_, double estimate, double[]? plain, double[]? bootstrap)) in rows.Index())
        {
            chart
                .Line((plain ?? []).Select(end => (end, (double)at)), wald)
                .Line((bootstrap ?? []).Select(end => (end, at + 0.22)), inverted)
                .Line([(estimate, at)], wald with { Marker = MarkerType.Circle });
        }

        yield return new Figures(
            [($"Estimates with {Show.Percent(1 - output.Alpha)} intervals", chart.Svg(70 + (28 * rows.Length)))],
            $"Each is in its own variable's units.{(rows.Length == MostRowsPlotted ? $" The first {MostRowsPlotted} are shown." : "")}"
        )
        {
            Key =
            [
                ("Wald", wald.Swatch()),
                .. rows.Any(row => row.Inverted is not null)
                    ? [("bootstrap, by test inversion", inverted.Swatch())]
                    : Array.Empty<(string, string)>(),
            ],
        };
    }

    // The variable with the fewest levels runs across, and the combinations of the others run down.
    private static IEnumerable<Block> Residuals(TableOutput? table)
    {
        if (table is null || !table.Cells.Any(cell => cell.Residual is not null))
        {
            yield break;
        }

        int across = table.Levels.Index().Reverse().MinBy(variable => variable.Item.Length).Index;
        string[] columns = [.. table.Levels[across].Take(MostColumnsPlotted)];
        string RowOf(CellOutput cell) => string.Join(", ", cell.Levels.Where((_, v) => v != across));
        string[] rows = [.. table.Cells.Select(RowOf).Distinct().Take(MostRowsPlotted)];
        Chart chart = new Chart()
            .Names(AxisPosition.Bottom, table.Variables[across], columns)
            .Names(AxisPosition.Left, string.Join(", ", table.Variables.Where((_, v) => v != across)), rows);
        foreach (CellOutput cell in table.Cells)
        {
            if ((Array.IndexOf(columns, cell.Levels[across]), Array.IndexOf(rows, RowOf(cell))) is ( >= 0 and var x, >= 0 and var y))
            {
                OxyColor fill = OxyColor.Interpolate(
                    OxyColor.Parse("#F4F4F4"),
                    OxyColor.Parse(cell.Residual > 0 ? "#E8833A" : "#4C9BD4"),
                    Math.Min(1, Math.Abs(cell.Residual ?? 0) / 4)
                );
                chart.Box(x - 0.5, x + 0.5, y - 0.5, y + 0.5, fill, columns.Length <= 10 ? Show.Fixed(cell.Residual, 1) : null);
            }
        }

        yield return new Figures(
            [("Standardised residuals", chart.Svg(100 + (28 * rows.Length)))],
            "Orange cells hold more than the hypothesis expects, and blue cells less, in design-based standard errors. Beyond 2 either way is notable."
                + (
                    rows.Length * columns.Length < table.Cells.Length
                        ? $" The first {Words.Count(rows.Length * columns.Length, "cell")} are shown."
                        : ""
                )
        );
    }
}
