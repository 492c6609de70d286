using System.Numerics;

namespace DistBootstrap.Stats.Numerics.Elementary;

/// <summary>Sines, cosines and angles to about 19 digits: a table at each 64th, and a short series for the rest of the way.</summary>
internal static class Circle
{
    private const int Steps = 64;
    private const double QuarterTurnTail = -1.4973849048591698e-33;

    // Enough bits of π to find where the largest double lies in its turn.
    private const int Bits = 1280;

    private static readonly Wide[] Sines = Tabulate(x => Wide.Series(x, n => (Wide)(-x * x) / (2 * n * ((2 * n) + 1))));
    private static readonly Wide[] Cosines = Tabulate(x => Wide.Series(1, n => (Wide)(-x * x) / (2 * n * ((2 * n) - 1))));

    // Euler's series, which converges at 1 too.
    private static readonly Wide[] Angles = Tabulate(x =>
        Wide.Series((Wide)x / (1 + (x * x)), n => (Wide)(2 * n * x * x) / (((2 * n) + 1) * (1 + (x * x))))
    );

    // Machin's formula.
    private static readonly Lazy<BigInteger> LongQuarterTurn = new(() => (8 * AngleOfOneIn(5)) - (2 * AngleOfOneIn(239)));

    public static Wide QuarterTurn => new(Math.PI / 2, 6.123233995736766e-17);

    /// <summary>For a finite x ≥ 0.</summary>
    public static (Wide Sin, Wide Cos) At(double x)
    {
        (int quarters, Wide rest) = x < 1e9 ? Reduce(x) : ReduceHuge(x);
        int step = (int)Math.Round(rest.High * Steps);
        Wide d = rest - ((double)step / Steps);
        double square = d.High * d.High;
        double sinLessD = d.High * square * ((-1.0 / 6) + (square * ((1.0 / 120) - (square * (1.0 / 5040)))));
        double cosLessOne = square * (-0.5 + (square * ((1.0 / 24) - (square * (1.0 / 720)))));
        (Wide s, Wide c) = (step < 0 ? -Sines[-step] : Sines[step], Cosines[Math.Abs(step)]);
        Wide sin = s + (c * d) + ((s.High * cosLessOne) + (c.High * sinLessD));
        Wide cos = c - (s * d) + ((c.High * cosLessOne) - (s.High * sinLessD));
        return (quarters & 3) switch
        {
            0 => (sin, cos),
            1 => (cos, -sin),
            2 => (-sin, -cos),
            _ => (-cos, sin),
        };
    }

    /// <summary>The angle of (x, y), for y ≥ 0 and a point of moderate size other than the origin.</summary>
    public static Wide Angle(Wide y, Wide x)
    {
        Wide across = x.High < 0 ? -x : x;
        Wide angle = y.High <= across.High ? Arctangent(y / across) : QuarterTurn - Arctangent(across / y);
        return x.High < 0 ? (QuarterTurn * 2) - angle : angle;
    }

    // atan t = atan c + atan((t − c)/(1 + tc)), for t from 0 to 1.
    private static Wide Arctangent(Wide t)
    {
        double step = Math.Round(t.High * Steps);
        Wide u = (t - (step / Steps)) / ((t * (step / Steps)) + 1);
        double square = u.High * u.High;
        double rest = u.High * square * ((-1.0 / 3) + (square * (0.2 + (square * ((-1.0 / 7) + (square * (1.0 / 9)))))));
        return Angles[(int)step] + new Wide(u.High, u.Low + rest);
    }

    private static (int Quarters, Wide Angle) Reduce(double x)
    {
        double quarters = Math.Round(x * (2 / Math.PI));
        Wide rest = Math.FusedMultiplyAdd(-quarters, QuarterTurn.High, x) - Wide.Product(quarters, QuarterTurn.Low);
        return ((int)quarters, rest - (quarters * QuarterTurnTail));
    }

    private static (int Quarters, Wide Angle) ReduceHuge(double x)
    {
        BigInteger turn = LongQuarterTurn.Value;
        int exponent = Math.ILogB(x) - 52;
        BigInteger scaled = new BigInteger(Math.ScaleB(x, -exponent)) << (Bits + exponent);
        BigInteger quarters = (scaled + (turn / 2)) / turn;
        BigInteger rest = (scaled - (quarters * turn)) >> (Bits - 200);
        double high = (double)rest;
        return ((int)(quarters & 3), Wide.Sum(high, (double)(rest - new BigInteger(high))) * Math.ScaleB(1, -200));
    }

    // atan(1/n) · 2^Bits.
    private static BigInteger AngleOfOneIn(int n)
    {
        BigInteger sum = 0;
        BigInteger power = (BigInteger.One << Bits) / n;
        for (int odd = 1; !power.IsZero; odd += 2)
        {
            sum += power / odd;
            power /= -n * n;
        }

        return sum;
    }

    private static Wide[] Tabulate(Func<double, Wide> function)
    {
        var table = new Wide[Steps + 1];
        for (int step = 0; step <= Steps; step++)
        {
            table[step] = function((double)step / Steps);
        }

        return table;
    }
}
