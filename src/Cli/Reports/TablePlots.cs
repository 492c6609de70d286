using DistBootstrap.Stats.Inference.Presentation;
using OxyPlot;
using OxyPlot.Axes;

namespace DistBootstrap.Cli.Reports;

/// <summary>Draws the plots that result tables describe.</summary>
internal static class TablePlots
{
    private const int RowHeight = 32;
    private const int MostColumnsLabelled = 10;

    public static Block Draw(Block block) =>
        block switch
        {
            IntervalPlot plot => Draw(plot),
            HeatMap map => Draw(map),
            _ => block,
        };

    private static Figures Draw(IntervalPlot plot)
    {
        static Pen PenOf(int kind) => new(Pen.Numbered(kind).Color);
        Chart chart = new Chart()
            .Axis(AxisPosition.Bottom, "estimate")
            .Names(AxisPosition.Left, null, [.. plot.Rows.Select(row => row.Name)]);
        if (plot.MarksZero)
        {
            chart.Line([(0, -0.5), (0, plot.Rows.Count)], Pen.Guide, 1);
        }

        foreach ((int at, IntervalRow row) in plot.Rows.Index())
        {
            foreach ((int kind, double[]? ends) in row.Intervals.Index())
            {
                if (ends is not null && Array.TrueForAll(ends, double.IsFinite))
                {
                    chart.Line(ends.Select(end => (end, at + (0.2 * (kind - ((plot.Kinds.Length - 1) / 2.0))))), PenOf(kind));
                }
            }

            chart.Line([(row.Estimate, at)], new Pen(OxyColors.Black, Marker: MarkerType.Circle));
        }

        IEnumerable<int> drawn =
            Enumerable.Range(0, plot.Kinds.Length).Where(
                kind => plot.Kinds[kind] != "" && plot.Rows.Any(row => row.Intervals[kind] is not null)
            );
        return new Figures([(plot.Title, chart.Svg(70 + (RowHeight * plot.Rows.Count)))], plot.Caption)
        {
            Key = [.. drawn.Select(kind => (plot.Kinds[kind], PenOf(kind).Swatch()))],
        };
    }

    private static Figures Draw(HeatMap map)
    {
        Chart chart = new Chart()
            .Names(AxisPosition.Bottom, map.Across.Title, map.Across.Names)
            .Names(AxisPosition.Left, map.Down.Title, map.Down.Names);
        foreach ((int x, int y, double? value) in map.Cells)
        {
            var full = OxyColor.Parse(value > 0 ? "#E8833A" : "#4C9BD4");
            var fill = OxyColor.Interpolate(OxyColor.Parse("#F4F4F4"), full, Math.Min(1, Math.Abs(value ?? 0) / 4));
            chart.Box(
                x - 0.5,
                x + 0.5,
                y - 0.5,
                y + 0.5,
                fill,
                map.Across.Names.Length <= MostColumnsLabelled ? Print.Fixed(value, 1) : null
            );
        }

        return new Figures([(map.Title, chart.Svg(100 + (RowHeight * map.Down.Names.Length)))], map.Caption);
    }
}
