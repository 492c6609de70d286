using DistBootstrap.Stats;
using DistBootstrap.Stats.Studies.Summaries;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace DistBootstrap.Cli.Reports;

/// <summary>How often the methods for one true hypothesis reject, at every level.</summary>
internal sealed class SizePlot(MethodTally[] all, Func<string, Pen> penOf)
{
    /// <summary>Levels up to 10%.</summary>
    private const int SmallBins = MethodTally.Bins / 10;

    /// <summary>A test that strays further than this from α sets no scale.</summary>
    private const double Near = 0.06;

    private const int MostNamed = 3;

    private readonly MethodTally[] tallies = Array.FindAll(all, tally => tally.Samples > 0);

    /// <summary>Size less α, as Davidson and MacKinnon (1998) plot it. The title names the tests that leave the plot.</summary>
    public (string Title, string Svg) Excess(string title)
    {
        double Furthest(MethodTally tally) => Enumerable.Range(0, SmallBins + 1).Max(bin => Math.Abs(tally.ShareUpTo(bin) - Level(bin)));
        double reach = 1.1 * tallies.Select(Furthest).Where(far => far <= Near).Append(1.5 * Margin(Level(SmallBins))).Max();
        string[] beyond = [.. tallies.Where(tally => Furthest(tally) > reach).Select(tally => tally.Method)];
        string named = beyond.Length > MostNamed ? $"{beyond.Length} tests" : Words.List(beyond);
        Chart chart = new Chart()
            .Axis(AxisPosition.Bottom, "α", 0, Level(SmallBins))
            .Axis(AxisPosition.Left, "rejection rate − α, in points", -100 * reach, 100 * reach);
        return (
            beyond is [] ? title : $"{title} (off the scale: {named})".TrimStart(),
            Draw(chart, SmallBins, (level, rate) => 100 * (rate - level))
        );
    }

    public string Uniform() =>
        Draw(
            new Chart().Axis(AxisPosition.Bottom, "p", 0, 1).Axis(AxisPosition.Left, "share of p-values at or below", 0, 1),
            MethodTally.Bins,
            (_, rate) => rate
        );

    private static double Level(int bin) => (double)bin / MethodTally.Bins;

    private double Margin(double level) => 1.96 * Math.Sqrt(level * (1 - level) / tallies.Max(tally => tally.Samples));

    private string Draw(Chart chart, int lastBin, Func<double, double, double> height)
    {
        double[] levels = [.. Enumerable.Range(0, lastBin + 1).Select(Level)];
        var band = new AreaSeries { Fill = OxyColor.Parse("#E3E6EA"), Color = OxyColors.Transparent };
        band.Points.AddRange(levels.Select(level => new DataPoint(level, height(level, level + Margin(level)))));
        band.Points2.AddRange(levels.Select(level => new DataPoint(level, height(level, level - Margin(level)))));
        chart.Model.Series.Add(band);
        chart.Line([(0, 0), (1, height(1, 1))], Pen.Guide, 1);
        Array.ForEach(tallies, tally =>
            chart.Line(levels.Select((level, bin) => (level, height(level, tally.ShareUpTo(bin)))), penOf(tally.Method))
        );
        return chart.Svg();
    }
}
