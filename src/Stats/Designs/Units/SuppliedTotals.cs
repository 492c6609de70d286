using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Numerics.Lanes;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Designs.Units;

/// <summary>
/// Some totals under each supplied replicate. The values move to the file's rows, so that the weights are read in the order that they
/// are stored in and never leave the cache. Each sum runs in row order, however the rows were cut into segments.
/// </summary>
internal sealed unsafe class SuppliedTotals : ILaneFactory<Total[]>
{
    private const int Panel = ReplicateMatrix.PanelWidth;
    private const int PanelsATurn = 16;
    private const int Stretch = 256;

    private readonly ReplicateMatrix matrix;
    private readonly Total[] totals;
    private readonly Parallelism parallelism;
    private readonly LaneMatrix values;
    private readonly bool[] isUsed;

    /// <param name="matrix">The weights.</param>
    /// <param name="map">From a replicate's weights to those of the groups.</param>
    /// <param name="columns">For each total, the value of each group.</param>
    /// <param name="totals">Their deviations receive the replicates' totals.</param>
    /// <param name="parallelism">Shares out the replicates.</param>
    public SuppliedTotals(ReplicateMatrix matrix, TotalsMap map, double[][] columns, Total[] totals, Parallelism parallelism)
    {
        (this.matrix, this.totals, this.parallelism) = (matrix, totals, parallelism);
        (values, isUsed) = (new LaneMatrix(columns.Length, matrix.Rows), new bool[matrix.Rows]);
        var byRow = new double[matrix.Rows];
        for (int j = 0; j < columns.Length; j++)
        {
            Array.Clear(byRow);
            map.AddToSources(columns[j], byRow);
            values.SetRow(j, byRow);
        }

        foreach (int row in map.Sources)
        {
            isUsed[row] = true;
        }
    }

    public Total[] Create<T>()
        where T : unmanaged, ILanes<T>
    {
        int panels = ReplicateMatrix.PanelsFor(matrix.Replicates);
        parallelism.Worth(8.0 * panels * matrix.Rows).Share((panels + PanelsATurn - 1) / PanelsATurn, turns =>
        {
            using var memory = new LaneMemory();
            double* weights = memory.Take<double>(Stretch * Panel);
            T* sums = memory.Take<T>(PanelsATurn * Panel / T.Count * LaneMatrix.Room(values.Rows));
            foreach (int turn in turns)
            {
                Sum(turn * PanelsATurn * Panel, Math.Min(matrix.Replicates, (turn + 1) * PanelsATurn * Panel), weights, sums);
            }
        });

        // A segment's memory may be native, and freed once the matrix is unreachable.
        GC.KeepAlive(matrix);
        return totals;
    }

    private void Sum<T>(int first, int end, double* weights, T* sums)
        where T : unmanaged, ILanes<T>
    {
        (int room, int start) = (LaneMatrix.Room(values.Rows), 0);
        new Span<T>(sums, PanelsATurn * Panel / T.Count * room).Clear();
        foreach (ReplicateSegment segment in matrix.Segments)
        {
            for (int row = 0; row < segment.Rows; row += Stretch)
            {
                int count = Math.Min(Stretch, segment.Rows - row);
                for (int b = first; b < end; b += T.Count)
                {
                    if (b % Panel == 0)
                    {
                        segment.Copy(ReplicateSegment.IndexOf(segment.Rows, row, b), new Span<double>(weights, count * Panel));
                        ClearUnused(weights, start + row, segment.HasOddValue ? count : 0);
                    }

                    values.AddPart((T*)(weights + (b % Panel)), Panel / T.Count, start + row, count, sums + ((b - first) / T.Count * room));
                }
            }

            start += segment.Rows;
        }

        for (int b = first; b < end; b++)
        {
            for (int j = 0; j < totals.Length; j++)
            {
                totals[j].Deviations[b] = Lane.At(sums[((b - first) / T.Count * room) + j], b % T.Count);
            }
        }
    }

    // A row that is not used may have a missing weight, and zero times that is not zero.
    private void ClearUnused(double* weights, int firstRow, int count)
    {
        for (int row = 0; row < count; row++)
        {
            if (!isUsed[firstRow + row])
            {
                new Span<double>(weights + (row * Panel), Panel).Clear();
            }
        }
    }
}
