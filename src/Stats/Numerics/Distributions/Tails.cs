using System.Numerics;
using DistBootstrap.Stats.Numerics.Elementary;
using MathNet.Numerics.RootFinding;

namespace DistBootstrap.Stats.Numerics.Distributions;

/// <summary>Upper tail probabilities, computed directly so that small ones keep their digits.</summary>
internal static class Tails
{
    public static double ChiSquared(double x, double df) =>
        x <= 0 ? 1
        : double.IsPositiveInfinity(x) ? 0
        : Special.GammaUpperRegularized(df / 2, x / 2);

    public static double F(double x, double df1, double df2) =>
        x <= 0 ? 1 : Special.BetaRegularized(df2 / 2, df1 / 2, df2 / (df2 + (df1 * x)));

    /// <summary>The x at which a falling tail function equals alpha.</summary>
    public static double Critical(Func<double, double> tail, double alpha)
    {
        (double low, double high) = (0, 1);
        while (tail(high) > alpha)
        {
            (low, high) = (high, 2 * high);
        }

        return Brent.FindRoot(x => tail(x) - alpha, low, high, accuracy: 1e-13 * high, maxIterations: 200);
    }

    /// <summary>Satterthwaite's degrees of freedom, (Σλ)²/Σλ².</summary>
    public static double EffectiveDf(double[] weights) => Real.Pow(weights.Sum(), 2) / weights.Sum(weight => weight * weight);

    /// <summary>P(Σ λ χ²₁ / (χ²ₘ/m) > x), to about ten digits.</summary>
    public static double WeightedF(double x, double[] weights, double m)
    {
        double largest = weights.Max();
        if (x <= 1e-30 * largest || weights.Length == 1)
        {
            return F(x / largest, 1, m);
        }

        // This is P(Q > 0) for Q = Σ λ χ²₁ − (x/m) χ²ₘ, which is the integral of M(s)/(2πi s) along a path that crosses the real
        // axis between 0 and M's first pole. Crossing at the saddle point leaves no cancellation.
        (double Weight, double Df)[] terms = [.. weights.Select(weight => (weight / largest, 1.0)), (-x / (largest * m), m)];
        (double low, double high) = (0, 0.5);
        for (int halving = 0; halving < 60; halving++)
        {
            double s = (low + high) / 2;
            (low, high) = terms.Sum(t => t.Df * t.Weight / (1 - (2 * t.Weight * s))) < 1 / s ? (s, high) : (low, s);
        }

        double saddle = low;
        double width =
            1 / Math.Sqrt(terms.Sum(t => 2 * t.Df * Real.Pow(t.Weight / (1 - (2 * t.Weight * saddle)), 2)) + (1 / (saddle * saddle)));

        // Leaning to the right damps the oscillation at large m; leaning far would pass too close to many poles.
        double lean = 0.4 * Math.Min(1, Math.Sqrt(8.0 / weights.Length));
        const double Step = 1.0 / 24;
        double sum = 0;
        for (double u = 0; u < 80; u += Step)
        {
            double growth = Real.Exp(u);
            (double cosh, double sinh) = ((growth + (1 / growth)) / 2, (growth - (1 / growth)) / 2);
            var s = new Complex(saddle + (width * lean * (cosh - 1)), width * sinh);
            Complex logM = Complex.Zero;
            foreach ((double weight, double df) in terms)
            {
                logM -= df / 2 * Log(1 - (2 * weight * s));
            }

            (double sin, double cos) = Real.SinCos(logM.Imaginary);
            Complex term = Real.Exp(logM.Real) * new Complex(cos, sin) / s * width * new Complex(lean * sinh, cosh);
            sum += u == 0 ? term.Imaginary / 2 : term.Imaginary;
            if (Math.Abs(term.Real) + Math.Abs(term.Imaginary) <= 1e-14 * sum)
            {
                break;
            }
        }

        return Math.Clamp(sum * Step / Math.PI, 0, 1);
    }

    private static Complex Log(Complex z)
    {
        // Far in the tail, squaring the parts as they are would overflow.
        (double larger, double smaller) = Math.Abs(z.Real) > Math.Abs(z.Imaginary) ? (z.Real, z.Imaginary) : (z.Imaginary, z.Real);
        double size = Math.Abs(larger) * Math.Sqrt(1 + Real.Pow(smaller / larger, 2));
        return new Complex(Real.Log(size), Real.Atan2(z.Imaginary, z.Real));
    }
}
