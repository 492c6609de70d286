using System.Globalization;
using DistBootstrap.Stats.Numerics.Elementary;

namespace DistBootstrap.Stats.Inference.Presentation;

/// <summary>Numbers as a paper prints them.</summary>
internal static class Print
{
    /// <summary>With this many significant digits, or all the whole ones.</summary>
    public static string Number(double? number, int digits = 4) =>
        number switch
        {
            null or double.NaN => "",
            0 => "0",
            double.PositiveInfinity => "∞",
            double.NegativeInfinity => "-∞",
            { } value when Math.Abs(value) is < 1e-4 or >= 1e9 => value.ToString(
                "0." + new string('0', digits - 1) + "e+00",
                CultureInfo.InvariantCulture
            ),
            { } value => Fixed(value, Math.Max(0, digits - 1 - (int)Math.Floor(Real.Log10(Math.Abs(value))))),
        };

    public static string Fixed(double? number, int decimals) =>
        number is null or double.NaN ? "" : number.Value.ToString("F" + decimals, CultureInfo.InvariantCulture);

    /// <summary>Without trailing zeros.</summary>
    public static string Short(double number) => number.ToString(Math.Abs(number) < 100 ? "G3" : "0.#", CultureInfo.InvariantCulture);

    public static string Percent(double share) => (100 * share).ToString("0.###", CultureInfo.InvariantCulture) + "%";

    public static string Range(double[]? ends, int digits = 4) =>
        ends is null ? "" : $"{Number(ends[0], digits)} to {Number(ends[1], digits)}";

    public static string P(double p) =>
        p switch
        {
            < 1e-300 => "< 1e-300",
            < 0.1 => Number(p, 2),
            _ => Fixed(p, 3),
        };

    /// <summary>A p-value at its floor is a bound, and is rounded up so that the bound stays true.</summary>
    public static string P(double p, bool isBound)
    {
        if (!isBound)
        {
            return P(p);
        }

        double scale = Real.Pow(10, 1 - Math.Floor(Real.Log10(p)));
        return "≤ " + ((decimal)(Math.Ceiling((p * scale) - 1e-9) / scale)).ToString("0.##########", CultureInfo.InvariantCulture);
    }

    /// <summary>"p = 0.03" or "p ≤ 0.001".</summary>
    public static string PClause(double p, bool isBound) => P(p, isBound) is ['≤' or '<', ..] bound ? $"p {bound}" : $"p = {P(p)}";
}
