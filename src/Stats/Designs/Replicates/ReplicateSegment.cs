using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DistBootstrap.Stats.Designs.Replicates;

/// <summary>
/// Consecutive rows of every replicate, panel after panel, as doubles or packed. Lanes past the last replicate hold zero.
/// </summary>
internal sealed class ReplicateSegment
{
    private readonly ReadOnlyMemory<double> values;
    private readonly ReadOnlyMemory<uint> packed;

    public ReplicateSegment(int rows, ReadOnlyMemory<double> values) =>
        (Rows, this.values, HasOddValue) = (rows, values, AnyNegativeOrMissing(values.Span));

    public ReplicateSegment(int rows, ReadOnlyMemory<uint> packed) => (Rows, this.packed) = (rows, packed);

    public int Rows { get; }

    /// <summary>Whether any weight is negative or missing. Found while the reader still has the segment in cache.</summary>
    public bool HasOddValue { get; }

    public double this[int row, int replicate] =>
        packed.IsEmpty ? values.Span[IndexOf(Rows, row, replicate)] : PackedWeight.Unpack(packed.Span[IndexOf(Rows, row, replicate)]);

    public static int IndexOf(int rows, int row, int replicate) =>
        ((((replicate / ReplicateMatrix.PanelWidth) * rows) + row) * ReplicateMatrix.PanelWidth) + (replicate % ReplicateMatrix.PanelWidth);

    public void Copy(int first, Span<double> destination)
    {
        if (packed.IsEmpty)
        {
            values.Span.Slice(first, destination.Length).CopyTo(destination);
        }
        else
        {
            PackedWeight.Unpack(packed.Span.Slice(first, destination.Length), destination);
        }
    }

    /// <summary>Fills the destination with whole panels of one row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyRow(int row, Span<double> destination)
    {
        const int Panel = ReplicateMatrix.PanelWidth;
        ReadOnlySpan<double> doubles = values.Span;
        ReadOnlySpan<uint> words = packed.Span;
        for (int first = 0, at = row * Panel; first < destination.Length; first += Panel, at += Rows * Panel)
        {
            if (words.IsEmpty)
            {
                doubles.Slice(at, Panel).CopyTo(destination[first..]);
            }
            else
            {
                PackedWeight.Unpack(words.Slice(at, Panel), destination[first..]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool AnyNegativeOrMissing(ReadOnlySpan<double> values)
    {
        Vector<long> ordinary = Vector<long>.AllBitsSet;
        foreach (Vector<double> lanes in MemoryMarshal.Cast<double, Vector<double>>(values))
        {
            ordinary &= Vector.GreaterThanOrEqual(lanes, Vector<double>.Zero);
        }

        return ordinary != Vector<long>.AllBitsSet;
    }
}
