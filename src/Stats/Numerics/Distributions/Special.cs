using DistBootstrap.Stats.Numerics.Elementary;

namespace DistBootstrap.Stats.Numerics.Distributions;

/// <summary>
/// Gamma and beta functions. MathNet's rest on the system's log and exp, so their last digits depend on the platform.
/// Equation numbers are those of NIST's Digital Library of Mathematical Functions. An argument out of range gives NaN.
/// </summary>
internal static class Special
{
    private const double Precision = 4e-16;

    // Keeps a continued fraction from dividing by zero.
    private const double Least = 1e-300;

    // Either expansion takes about √a terms near the mean, so this is enough for any count of rows.
    private const int MostTerms = 1_000_000;

    public static double GammaLn(double a) => a is > 0 and < 1e300 ? WideGammaLn(a).High : double.NaN;

    /// <summary>P(a, x), the distribution function of a gamma variable with shape a.</summary>
    public static double GammaLowerRegularized(double a, double x) => Gamma(a, x).Lower;

    public static double GammaUpperRegularized(double a, double x) => Gamma(a, x).Upper;

    /// <summary>Iₓ(a, b), the distribution function of a beta variable.</summary>
    public static double BetaRegularized(double a, double b, double x)
    {
        if (x is 0 or 1 || !(x is > 0 and < 1 && a > 0 && b > 0 && double.IsFinite(a + b)))
        {
            return x is 0 or 1 ? x : double.NaN;
        }

        double front = Exponential.Of((Logarithm.Widely(x) * a) + (Logarithm.OfOnePlus(-x) * b) - WideBetaLn(a, b));
        return x < (a + 1) / (a + b + 2) ? front * BetaFraction(a, b, x) / a : 1 - (front * BetaFraction(b, a, 1 - x) / b);
    }

    public static double ChiSquaredDensity(double df, double x) =>
        x < 0 ? 0 : Real.Exp(LogOfPower(x / 2, (df / 2) - 1) - (x / 2) - GammaLn(df / 2)) / 2;

    public static double FDensity(double df1, double df2, double x)
    {
        (double a, double b, double ratio) = (df1 / 2, df2 / 2, df1 / df2);
        return x < 0 ? 0 : ratio * Real.Exp(LogOfPower(ratio * x, a - 1) - ((a + b) * Real.LogP1(ratio * x)) - WideBetaLn(a, b).High);
    }

    private static double LogOfPower(double x, double power) => power == 0 ? 0 : power * Real.Log(x);

    private static (double Lower, double Upper) Gamma(double a, double x)
    {
        if (!(a is >= 0 and < 1e300 && x >= 0))
        {
            return (double.NaN, double.NaN);
        }

        if (a == 0 || x is 0 or double.PositiveInfinity)
        {
            return x == 0 ? (0, 1) : (1, 0);
        }

        // The terms of xᵃe⁻ˣ/Γ(a) nearly cancel at a large shape, so they are summed in twice the digits.
        double front = Exponential.Of((Logarithm.Widely(x) * a) - x - WideGammaLn(a));
        if (x < a + 1)
        {
            // 8.7.1.
            (double sum, double term) = (1, 1);
            for (int n = 1; term > Precision / 8 * sum && n < MostTerms; n++)
            {
                term *= x / (a + n);
                sum += term;
            }

            double lower = Math.Min(1, front * sum / a);
            return (lower, 1 - lower);
        }

        // The even part of 8.9.2.
        var fraction = new Fraction(x + 1 - a);
        for (int n = 1; !fraction.IsSettled && n < MostTerms; n++)
        {
            fraction.Append(n * (a - n), x - a + ((2 * n) + 1));
        }

        return (1 - (front / fraction.Value), front / fraction.Value);
    }

    // 8.17.22.
    private static double BetaFraction(double a, double b, double x)
    {
        var fraction = new Fraction(1);
        for (int m = 0; !fraction.IsSettled && m < MostTerms; m++)
        {
            double shape = a + (2 * m);
            if (m > 0)
            {
                fraction.Append(m * (b - m) * x / ((shape - 1) * shape), 1);
            }

            fraction.Append(-(a + m) * (a + b + m) * x / (shape * (shape + 1)), 1);
        }

        return 1 / fraction.Value;
    }

    // The digamma term restores what rounding a + b lost.
    private static Wide WideBetaLn(double a, double b)
    {
        var sum = Wide.Sum(a, b);
        return WideGammaLn(a) + WideGammaLn(b) - WideGammaLn(sum.High) - (sum.Low * Logarithm.Of(sum.High));
    }

    // Stirling's series, 5.11.1, after Γ(a) = Γ(a + 1)/a has raised the argument to where seven terms are enough.
    private static Wide WideGammaLn(double a)
    {
        double product = 1;
        for (; a < 10; a++)
        {
            product *= a;
        }

        double z = 1 / (a * a);
        double series = (1.0 / 1188) + (z * ((-691.0 / 360360) + (z * (1.0 / 156))));
        series = (1.0 / 12) + (z * ((-1.0 / 360) + (z * ((1.0 / 1260) + (z * ((-1.0 / 1680) + (z * series)))))));
        const double LogRootTwoPi = 0.9189385332046728;
        return (Logarithm.Widely(a) * Wide.Sum(a, -0.5)) - a - Logarithm.Widely(product) + (LogRootTwoPi + (series / a));
    }

    /// <summary>b₀ + a₁/(b₁ + a₂/(b₂ + …)), evaluated forwards as by Lentz (1976).</summary>
    private struct Fraction(double first)
    {
        private double numerators = first;
        private double denominators;

        public double Value { get; private set; } = first;

        public bool IsSettled { get; private set; }

        public void Append(double a, double b)
        {
            numerators = NotZero(b + (a / numerators));
            denominators = 1 / NotZero(b + (a * denominators));
            double change = numerators * denominators;
            Value *= change;
            IsSettled = !(Math.Abs(change - 1) > Precision);
        }

        private static double NotZero(double x) => Math.Abs(x) < Least ? Least : x;
    }
}
