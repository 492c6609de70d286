using System.Runtime.CompilerServices;

namespace DistBootstrap.Stats.Numerics.Elementary;

/// <summary>
/// The elementary functions of <see cref="Math"/>, with the same bits on every platform. Math's own call the system's C library, and
/// those differ in the last place. These use only the operations that IEEE 754 defines exactly. Each is within 0.52 of a unit in the
/// last place, or one unit where the result is subnormal, so a result that a double can hold, such as 10² or log₁₀ 1000, is exact.
/// </summary>
internal static class Real
{
    // Above this, 1 is lost beside x².
    private const double Huge = 1e10;

    private static Wide Ln2 => new(Logarithm.Ln2, Logarithm.Ln2Remainder);

    private static Wide Ln10 => new(2.302585092994046, -2.1707562233822494e-16);

    public static double Exp(double x) => Exponential.Of(x, 0);

    public static double ExpM1(double x) =>
        x == 0 ? x
        : Math.Abs(x) < 700 ? Exponential.LessOne(x).High
        : Exp(x) - 1;

    public static double Log(double x) => HasLog(x) ? Logarithm.Of(x) : LogAtEdge(x);

    public static double Log2(double x) => HasLog(x) ? (Logarithm.Widely(x) / Ln2).High : LogAtEdge(x);

    public static double Log10(double x) => HasLog(x) ? (Logarithm.Widely(x) / Ln10).High : LogAtEdge(x);

    public static double LogP1(double x) =>
        x == 0 ? x
        : HasLog(1 + x) ? Logarithm.OfOnePlus(x).High
        : LogAtEdge(1 + x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Pow(double x, double y) => y == 2 ? x * x : AnyPower(x, y);

    public static double Sin(double x) => x == 0 ? x : SinCos(x).Sin;

    public static double Cos(double x) => SinCos(x).Cos;

    public static (double Sin, double Cos) SinCos(double x)
    {
        if (!double.IsFinite(x))
        {
            return (double.NaN, double.NaN);
        }

        (Wide sin, Wide cos) = Circle.At(Math.Abs(x));
        return (x < 0 ? -sin.High : sin.High, cos.High);
    }

    public static double Tan(double x)
    {
        if (x == 0 || !double.IsFinite(x))
        {
            return x * 0;
        }

        (Wide sin, Wide cos) = Circle.At(Math.Abs(x));
        return Math.Sign(x) * (sin / cos).High;
    }

    public static double Asin(double x) => Math.Abs(x) <= 1 ? Math.CopySign(Circle.Angle(Math.Abs(x), OtherLeg(x)).High, x) : double.NaN;

    public static double Acos(double x) => Math.Abs(x) <= 1 ? Circle.Angle(OtherLeg(x), x).High : double.NaN;

    public static double Atan(double x) =>
        double.IsNaN(x) ? x : Math.CopySign(Circle.Angle(Math.Min(Math.Abs(x), 1e100), 1).High, x);

    /// <summary>Unlike Math's, NaN at the origin and at infinity.</summary>
    public static double Atan2(double y, double x) =>
        HasLog(Math.Abs(x) + Math.Abs(y)) ? Math.CopySign(Circle.Angle(Math.Abs(y), x).High, y) : double.NaN;

    public static double Sinh(double x)
    {
        if (!(Math.Abs(x) < 40))
        {
            return Math.CopySign(HalfExp(Math.Abs(x)), x);
        }

        Wide rise = Exponential.LessOne(Math.Abs(x));
        return Math.CopySign((rise + (rise / (rise + 1))).High / 2, x);
    }

    public static double Cosh(double x)
    {
        if (!(Math.Abs(x) < 40))
        {
            return HalfExp(Math.Abs(x));
        }

        Wide power = Exponential.LessOne(Math.Abs(x)) + 1;
        return (power + (1 / power)).High / 2;
    }

    public static double Tanh(double x)
    {
        Wide rise = Exponential.LessOne(2 * Math.Min(Math.Abs(x), 40));
        return Math.CopySign((rise / (rise + 2)).High, x);
    }

    public static double Asinh(double x)
    {
        double size = Math.Abs(x);
        var square = Wide.Product(x, x);
        return Math.CopySign(size < Huge ? Logarithm.OfOnePlus(size + (square / (Wide.Sqrt(square + 1) + 1))).High : LogOfTwice(size), x);
    }

    public static double Acosh(double x) =>
        x < 1 ? double.NaN
        : x < Huge ? Logarithm.OfOnePlus(Wide.Sum(x, -1) + Wide.Sqrt(Wide.Sum(x, -1) * Wide.Sum(x, 1))).High
        : LogOfTwice(x);

    public static double Atanh(double x)
    {
        double size = Math.Abs(x);
        return Math.CopySign(size < 1 ? Logarithm.OfOnePlus(2 * size / Wide.Sum(1, -size)).High / 2 : LogAtEdge(1 - size), x);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool HasLog(double x) => x is > 0 and <= double.MaxValue;

    private static double LogAtEdge(double x) =>
        x == 0 ? double.NegativeInfinity
        : x < 0 ? double.NaN
        : x;

    private static double LogOfTwice(double x) => HasLog(x) ? (Logarithm.Widely(x) + Ln2).High : x;

    private static double HalfExp(double x) => Exponential.Of(Math.Min(x, 1000) - Ln2);

    private static Wide OtherLeg(double x) => Wide.Sqrt(Wide.Sum(1, -x) * Wide.Sum(1, x));

    private static double AnyPower(double x, double y)
    {
        if (y == 0 || x == 1 || (x == -1 && double.IsInfinity(y)))
        {
            return 1;
        }

        if (double.IsNegative(x))
        {
            return double.IsOddInteger(y) ? -AnyPower(-x, y)
                : Math.Floor(y) == y || !HasLog(-x) ? AnyPower(-x, y)
                : double.NaN;
        }

        if (!HasLog(x) || !(Math.Abs(y) < 1e300))
        {
            return Exp(y * Log(x));
        }

        return Exponential.Of(Logarithm.Widely(x) * y);
    }
}
