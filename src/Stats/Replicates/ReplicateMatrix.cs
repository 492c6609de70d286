namespace DistBootstrap.Stats.Replicates;

/// <summary>
/// Supplied replicate weights. A panel is eight neighbouring replicates, stored row by row so that one vector load reads
/// a row's eight. Readers produce rows in blocks and do not know the total, so the matrix is a list of row segments.
/// </summary>
internal sealed class ReplicateMatrix(int replicates, IReadOnlyList<ReplicateSegment> segments)
{
    public const int PanelWidth = 8;

    public int Replicates { get; } = replicates;

    public int Rows { get; } = segments.Sum(segment => segment.Rows);

    public IReadOnlyList<ReplicateSegment> Segments { get; } = segments;

    public static int PanelsFor(int replicates) => (replicates + PanelWidth - 1) / PanelWidth;

    public static ReplicateMatrix FromColumns(IReadOnlyList<double[]> columns, int rows)
    {
        const int SegmentDoubles = 1 << 20;
        int panels = PanelsFor(columns.Count);
        int segmentRows = Math.Max(1, SegmentDoubles / (panels * PanelWidth));
        var segments = new List<ReplicateSegment>();
        for (int first = 0; first < rows; first += segmentRows)
        {
            int count = Math.Min(segmentRows, rows - first);
            var values = new double[panels * count * PanelWidth];
            for (int replicate = 0; replicate < columns.Count; replicate++)
            {
                for (int row = 0; row < count; row++)
                {
                    values[ReplicateSegment.IndexOf(count, row, replicate)] = columns[replicate][first + row];
                }
            }

            segments.Add(new ReplicateSegment(count, values));
        }

        return new ReplicateMatrix(columns.Count, segments);
    }

    /// <summary>Copies one panel's <see cref="Rows"/> × 8 weights.</summary>
    public void CopyPanel(int panel, Span<double> destination)
    {
        foreach (ReplicateSegment segment in Segments)
        {
            int length = segment.Rows * PanelWidth;
            segment.Values.Span.Slice(panel * length, length).CopyTo(destination);
            destination = destination[length..];
        }

        // A segment's memory may be native, and freed once its owner is unreachable.
        GC.KeepAlive(this);
    }
}

/// <summary>Consecutive rows of every replicate, panel after panel. Lanes past the last replicate hold zero.</summary>
internal readonly record struct ReplicateSegment(int Rows, ReadOnlyMemory<double> Values)
{
    public static int IndexOf(int rows, int row, int replicate) =>
        ((((replicate / ReplicateMatrix.PanelWidth) * rows) + row) * ReplicateMatrix.PanelWidth) + (replicate % ReplicateMatrix.PanelWidth);
}
