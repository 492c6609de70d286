using System.Runtime.CompilerServices;
using static System.Math;

namespace DistBootstrap.Stats.Numerics.Elementary;

/// <summary>e^x = 2^k · 2^(j/128) · e^r, with the middle factor from a table and |r| ≤ (log 2)/256 (Tang 1989).</summary>
internal static class Exponential
{
    private const int Steps = 128;
    private const double Step = Logarithm.Ln2 / Steps;
    private const double StepRemainder = Logarithm.Ln2Remainder / Steps;

    // Adding 1.5·2^52 rounds to an integer, and leaves it in the low bits.
    private const double Rounder = 6755399441055744;

    private static readonly Wide[] PowersOfTwo = Tabulate();

    /// <summary>e^(x + extra), where extra is below the last place of x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Of(double x, double extra)
    {
        if (!(Abs(x) < 750))
        {
            return x < 0 ? 0 : x * double.PositiveInfinity;
        }

        double rounded = FusedMultiplyAdd(x, 1 / Step, Rounder);
        double steps = rounded - Rounder;
        int n = (int)BitConverter.DoubleToInt64Bits(rounded);
        double r = FusedMultiplyAdd(steps, -Step, x) + FusedMultiplyAdd(steps, -StepRemainder, extra);
        Wide power = PowersOfTwo[n & (Steps - 1)];
        double scaled = power.High + FusedMultiplyAdd(power.High, FusedMultiplyAdd(r * r, Curvature(r), r), power.Low);
        return Abs(x) < 700 ? scaled * TwoTo(n >> 7) : ScaleB(scaled, n >> 7);
    }

    public static double Of(Wide x) => Of(x.High, x.Low);

    /// <summary>e^x − 1 to about 19 digits, for |x| &lt; 700.</summary>
    public static Wide LessOne(double x)
    {
        double steps = Round(x / Step);
        Wide r = Wide.Sum(FusedMultiplyAdd(steps, -Step, x), -steps * StepRemainder);
        var rise = Wide.OrderedSum(r.High, r.Low + (r.High * r.High * Curvature(r.High)));
        Wide power = PowersOfTwo[(int)steps & (Steps - 1)] * TwoTo((int)steps >> 7);
        return power - 1 + (power * rise);
    }

    // (e^r − 1 − r)/r².
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Curvature(double r) =>
        FusedMultiplyAdd(
            r * r,
            FusedMultiplyAdd(r * r, 1.0 / 720, FusedMultiplyAdd(r, 1.0 / 120, 1.0 / 24)),
            FusedMultiplyAdd(r, 1.0 / 6, 0.5)
        );

    private static double TwoTo(int k) => BitConverter.Int64BitsToDouble((k + 1023L) << 52);

    private static Wide[] Tabulate()
    {
        Wide ratio = 2;
        for (int root = 1; root < Steps; root *= 2)
        {
            ratio = Wide.Sqrt(ratio);
        }

        var powers = new Wide[Steps];
        powers[0] = 1;
        for (int j = 1; j < Steps; j++)
        {
            powers[j] = powers[j - 1] * ratio;
        }

        return powers;
    }
}
