using System.Globalization;

namespace DistBootstrap.Stats.Frames.Expressions;

/// <summary>Numbers as R prints them in the names of coefficients.</summary>
internal static class NumberText
{
    private const int Digits = 15;

    /// <summary>In an expression, where the shorter of 100000 and 1e+05 wins.</summary>
    public static string AsCode(double number) =>
        Print(number, Digits, (fixedForm, scientific, _) => fixedForm.Length <= scientific.Length);

    /// <summary>As a factor's level. Whole numbers are codes, and are written out.</summary>
    public static string AsLevel(double number) =>
        double.IsInteger(number) ? (number + 0.0).ToString(CultureInfo.InvariantCulture) : AsCode(number);

    /// <summary>As C's %g, which labels the intervals of cut().</summary>
    public static string Rounded(double number, int digits) =>
        Print(number, digits, (_, _, exponent) => exponent >= -4 && exponent < digits);

    private static string Print(double number, int digits, Func<string, string, int, bool> prefersFixed)
    {
        if (!double.IsFinite(number) || number == 0)
        {
            return number > 0 ? "Inf"
                : number < 0 ? "-Inf"
                : number == 0 ? "0"
                : "NA";
        }

        string[] parts = Math.Abs(number).ToString($"e{digits - 1}", CultureInfo.InvariantCulture).Split('e');
        string figures = parts[0].Replace(".", "").TrimEnd('0');
        int exponent = int.Parse(parts[1], CultureInfo.InvariantCulture);
        string scientific = Words.Plain($"{figures.Insert(1, ".").TrimEnd('.')}e{exponent:+00;-00}");
        string fixedForm =
            exponent < 0
                ? "0." + new string('0', -exponent - 1) + figures
                : figures.PadRight(exponent + 1, '0').Insert(exponent + 1, ".").TrimEnd('.');
        return (number < 0 ? "-" : "") + (prefersFixed(fixedForm, scientific, exponent) ? fixedForm : scientific);
    }
}
