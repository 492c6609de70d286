using System.Runtime.CompilerServices;
using static System.Math;

namespace DistBootstrap.Stats.Numerics.Elementary;

/// <summary>
/// log x = k log 2 − log c + log(1 + r), where x = 2^k·m and r = c·m − 1 (Tang 1990). A table gives a c near 1/m that has only eight
/// bits, so r is exact and under 2⁻⁷. Arguments are positive and finite.
/// </summary>
internal static class Logarithm
{
    public const double Ln2 = 0.6931471805599453;
    public const double Ln2Remainder = 2.3190468138462996e-17;

    // m runs from 0.70703125 to twice that, so that a number near 1 has k = 0 and c = 1.
    private const long Least = 0x3FE6A00000000000;
    private const int Entries = 256;
    private const int EntryShift = 44;

    // Multiples of 2⁻⁴², such as this part of log 2 and the table's, add without rounding.
    private const double Grid = 1L << 42;
    private const double CoarseLn2 = (long)(Ln2 * Grid) / Grid;
    private const double FineLn2 = Ln2 - CoarseLn2 + Ln2Remainder;

    private static readonly (double C, double Coarse, double Fine)[] Table = Tabulate();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Of(double x)
    {
        (double r, double coarse, double fine) = Reduce(x);
        var sum = Wide.OrderedSum(coarse, r);
        return sum.High + FusedMultiplyAdd(r * r, FusedMultiplyAdd(r, Cubic(r), -0.5), sum.Low + fine);
    }

    /// <summary>To about 20 digits, which a power needs because it multiplies the error by up to 745.</summary>
    public static Wide Widely(double x)
    {
        (double r, double coarse, double fine) = Reduce(x);
        var square = Wide.Product(r, -0.5 * r);
        var linear = Wide.OrderedSum(coarse, r);
        var sum = Wide.OrderedSum(linear.High, square.High);
        return Wide.OrderedSum(sum.High, (r * r * r * Cubic(r)) + (sum.Low + linear.Low + square.Low + fine));
    }

    /// <summary>log(1 + x), for x &gt; −1.</summary>
    public static Wide OfOnePlus(Wide x)
    {
        if (Abs(x.High) < 1e-8)
        {
            return Wide.OrderedSum(x.High, x.Low + (x.High * x.High * ((x.High / 3) - 0.5)));
        }

        Wide sum = x + 1;
        return Widely(sum.High) + (sum.Low / sum.High);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double R, double Coarse, double Fine) Reduce(double x)
    {
        long bits = BitConverter.DoubleToInt64Bits(x);
        if (bits < 1L << 52)
        {
            bits = BitConverter.DoubleToInt64Bits(x * (1L << 52)) - (52L << 52);
        }

        long k = (bits - Least) >> 52;
        (double c, double coarse, double fine) = Table[((bits - Least) >> EntryShift) & (Entries - 1)];
        double m = BitConverter.Int64BitsToDouble(bits - (k << 52));
        return (FusedMultiplyAdd(c, m, -1), FusedMultiplyAdd(k, CoarseLn2, coarse), FusedMultiplyAdd(k, FineLn2, fine));
    }

    // (log(1 + r) − r + r²/2)/r³.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Cubic(double r)
    {
        double square = r * r;
        double sum = FusedMultiplyAdd(square, 1.0 / 9, FusedMultiplyAdd(r, -1.0 / 8, 1.0 / 7));
        sum = FusedMultiplyAdd(square, sum, FusedMultiplyAdd(r, -1.0 / 6, 1.0 / 5));
        return FusedMultiplyAdd(square, sum, FusedMultiplyAdd(r, -1.0 / 4, 1.0 / 3));
    }

    private static (double, double, double)[] Tabulate()
    {
        var table = new (double, double, double)[Entries];
        for (long i = 0; i < Entries; i++)
        {
            double middle = BitConverter.Int64BitsToDouble(Least + (((2 * i) + 1) << (EntryShift - 1)));
            double c = middle < 1 ? Round(128 / middle) / 128 : Round(256 / middle) / 256;

            // −log c = 2 atanh s.
            Wide s = (Wide)(1 - c) / (1 + c);
            Wide square = s * s;
            var log = Wide.Series(s * 2, n => square * ((2 * n) - 1) / ((2 * n) + 1));
            double coarse = Round(log.High * Grid) / Grid;
            table[i] = (c, coarse, log.High - coarse + log.Low);
        }

        return table;
    }
}
