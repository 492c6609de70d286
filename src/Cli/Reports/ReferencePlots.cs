using DistBootstrap.Data.Cells;
using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Inference.Presentation;
using DistBootstrap.Stats.Inference.Results;
using MathNet.Numerics.Distributions;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;

namespace DistBootstrap.Cli.Reports;

/// <summary>Histograms of the distributions that a hypothesis's statistics were referred to.</summary>
internal sealed class ReferencePlots(AnalysisKind kind, ILookup<(string Hypothesis, string Method), double> replicates)
{
    private const int Bins = 30;

    private static readonly Pen Bars = new(OxyColor.Parse("#9CC3E0"));
    private static readonly Pen Naive = Pen.Numbered(1);
    private static readonly Pen Observed = new(OxyColors.Black);

    public IEnumerable<Block> Of(TestResult test)
    {
        (string, string)[] plots =
        [
            .. from method in kind.Methods
            let sorted = replicates[(CellText.Tidy(test.Hypothesis), method.Name)].Order().ToArray()
            where method.Statistic is not null && test.Find(method) is not null && sorted.Length > 0
            select Distribution(method.Statistic!, sorted, test.Find(method)!.Statistic, test.Df),
        ];
        if (plots.Length > 0)
        {
            yield return new Figures(
                plots,
                "The bars show how the statistic varies under the design when the hypothesis is true. The curve is what a test that "
                    + "ignores the design assumes."
            )
            {
                Key =
                    [("bootstrap replicates", Bars.Swatch(10)), ($"naive χ²({test.Df})", Naive.Swatch()), ("observed", Observed.Swatch())],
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
            $"{title}: observed {Print.Number(observed)}{(inView ? "" : ", far to the right of this plot")}",
            (inView ? chart.Rule(LineAnnotationType.Vertical, observed, Observed, 2) : chart).Svg()
        );
    }
}
