using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace DistBootstrap.Stats.Designs.Replicates;

/// <summary>
/// A weight such as 18468.3 in four bytes, as its digits and its count of decimals. Dividing the one by ten to the other gives
/// the very double that parsing would, so most agencies' weights take half the memory and lose nothing.
/// </summary>
internal static class PackedWeight
{
    public const int DecimalBits = 3;

    private const uint Decimals = (1 << DecimalBits) - 1;

    private static ReadOnlySpan<double> Powers => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7];

    public static bool TryPack(double weight, out uint packed)
    {
        for (
            int decimals = 0;
            decimals < Powers.Length && Math.Round(weight * Powers[decimals]) is >= 0 and < 1 << (32 - DecimalBits) and var digits;
            decimals++
        )
        {
            if (Unpack(packed = ((uint)digits << DecimalBits) | (uint)decimals) == weight)
            {
                return true;
            }
        }

        packed = 0;
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Unpack(uint packed) => (int)(packed >> DecimalBits) / Powers[(int)(packed & Decimals)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.AggressiveInlining)]
    public static unsafe void Unpack(ReadOnlySpan<uint> packed, Span<double> weights)
    {
        int i = 0;
        fixed (uint* from = packed)
        fixed (
            double* to = weights[..packed.Length],
                powers = Powers
        )
        {
            for (; Avx512F.IsSupported && i + 8 <= packed.Length; i += 8)
            {
                var eight = Vector256.Load(from + i);
                Vector512<double> divisors = Avx512F.PermuteVar8x64(Vector512.Load(powers), Avx512F.ConvertToVector512Int64(eight));
                (Avx512F.ConvertToVector512Double(eight >> DecimalBits) / divisors).Store(to + i);
            }

            for (; i + 4 <= packed.Length && Avx2.IsSupported; i += 4)
            {
                Vector128<int> four = Vector128.Load(from + i).AsInt32();
                (
                    Avx.ConvertToVector256Double(four >>> DecimalBits)
                    / Avx2.GatherVector256(powers, four & Vector128.Create((int)Decimals), sizeof(double))
                ).Store(to + i);
            }

            for (; i < packed.Length; i++)
            {
                to[i] = Unpack(from[i]);
            }
        }
    }
}
