using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using DistBootstrap.Data.Cells;
using DistBootstrap.Stats.Designs.Replicates;

namespace DistBootstrap.Data.Formats.Binary;

/// <summary>Stores blocks of replicate weights from any thread, in four bytes each where that gives back the same doubles.</summary>
internal sealed class WeightPacker(string file)
{
    private const int MostDecimals = (1 << PackedWeight.DecimalBits) - 1;

    private readonly WeightMemory memory = new(file);

    // What the last block needed. Files are alike throughout, and a race changes only the memory used.
    private volatile int decimals;

    /// <summary>Takes whole panels, laid out as a segment of this many rows.</summary>
    public ReplicateSegment Store(int rows, ReadOnlySpan<double> weights)
    {
        if (decimals is <= MostDecimals and var tried)
        {
            Memory<uint> packed = memory.Take<uint>(weights.Length);
            while (tried <= MostDecimals && !TryPack(weights, tried, packed.Span))
            {
                decimals = ++tried;
            }

            if (tried <= MostDecimals)
            {
                return new ReplicateSegment(rows, packed);
            }
        }

        Memory<double> whole = memory.Take<double>(weights.Length);
        weights.CopyTo(whole.Span);
        return new ReplicateSegment(rows, whole);
    }

    // Adding 2^52 rounds to a whole number, and leaves it in the low bits.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryPack(ReadOnlySpan<double> weights, int decimals, Span<uint> packed)
    {
        var power = Vector256.Create((double)PowersOfTen[decimals]);
        var shift = Vector256.Create((double)(1L << 52));
        ReadOnlySpan<Vector256<double>> from = MemoryMarshal.Cast<double, Vector256<double>>(weights);
        Span<Vector256<uint>> to = MemoryMarshal.Cast<uint, Vector256<uint>>(packed);
        for (int i = 0; i < to.Length; i++)
        {
            (Vector256<double> left, Vector256<double> right) = (from[2 * i], from[(2 * i) + 1]);
            (Vector256<double> low, Vector256<double> high) = ((left * power) + shift, (right * power) + shift);
            Vector256<ulong> changed = (((low - shift) / power) ^ left).AsUInt64() | (((high - shift) / power) ^ right).AsUInt64();
            Vector256<ulong> overflow = ((low ^ shift) | (high ^ shift)).AsUInt64() >>> (32 - PackedWeight.DecimalBits);
            if ((changed | overflow) != Vector256<ulong>.Zero)
            {
                return false;
            }

            to[i] = (Vector256.Narrow(low.AsUInt64(), high.AsUInt64()) << PackedWeight.DecimalBits) | Vector256.Create((uint)decimals);
        }

        return true;
    }

    private static ReadOnlySpan<int> PowersOfTen => [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000];
}
