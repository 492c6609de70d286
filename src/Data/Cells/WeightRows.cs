using DistBootstrap.Stats;
using DistBootstrap.Stats.Designs.Replicates;

namespace DistBootstrap.Data.Cells;

/// <summary>Builds a replicate matrix a row at a time, for the formats that are not parsed in parallel.</summary>
internal sealed class WeightRows(string file, int replicates)
{
    private readonly WeightMemory memory = new(file);
    private readonly List<ReplicateSegment> segments = [];
    private readonly int padded = ReplicateMatrix.PanelsFor(replicates) * ReplicateMatrix.PanelWidth;
    private readonly int segmentRows = Math.Max(1, (1 << 17) / Math.Max(1, replicates));
    private Memory<double> values;
    private int rows;

    /// <summary>Closes the gaps in a segment that was laid out for more rows than it got.</summary>
    public static ReadOnlyMemory<T> Trim<T>(Memory<T> values, int planned, int rows)
    {
        int panels = planned == 0 ? 0 : values.Length / (planned * ReplicateMatrix.PanelWidth);
        int length = rows * ReplicateMatrix.PanelWidth;
        for (int panel = 1; panel < panels && rows < planned; panel++)
        {
            values.Span.Slice(panel * planned * ReplicateMatrix.PanelWidth, length).CopyTo(values.Span[(panel * length)..]);
        }

        return values[..(panels * length)];
    }

    /// <summary>A weight that came as text: a number, NaN if it is missing, or an error.</summary>
    public static double Read(string tidy, NumberStyle style, Func<Problem, Exception> mistake, string column)
    {
        if (CellText.IsMissing(tidy))
        {
            return double.NaN;
        }

        if (style.Parse(tidy) is not { } number || style.IsAmbiguous(tidy))
        {
            throw mistake(style.Explain(tidy, column));
        }

        return number;
    }

    /// <summary>A column's cells as weights. A mistake is given with its row.</summary>
    public static double[] Read(RawColumn cells, string column, Func<int, Problem, Exception> mistake)
    {
        double[] weights = cells.Numbers;
        for (int row = 0; row < cells.Texts.Length; row++)
        {
            if (cells.Texts[row] is { } text)
            {
                weights[row] = Read(text, NumberStyle.Plain, problem => mistake(row, problem), column);
            }
        }

        return weights;
    }

    public void StartRow()
    {
        if (replicates > 0 && (values.IsEmpty || rows == segmentRows))
        {
            Close();
            values = memory.Take<double>((long)segmentRows * padded);
            values.Span.Clear();
        }

        rows++;
    }

    public void Set(int replicate, double weight) =>
        values.Span[ReplicateSegment.IndexOf(segmentRows, rows - 1, replicate)] = double.IsFinite(weight) ? weight : double.NaN;

    public ReplicateMatrix? Finish()
    {
        Close();
        return replicates == 0 ? null : new ReplicateMatrix(replicates, segments);
    }

    private void Close()
    {
        if (!values.IsEmpty)
        {
            segments.Add(new ReplicateSegment(rows, Trim(values, segmentRows, rows)));
        }

        values = default;
        rows = 0;
    }
}
