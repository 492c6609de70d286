using System.Globalization;

namespace DistBootstrap.Stats.Frames.Expressions;

/// <summary>Dates, which are days since 1970-01-01 and are written as in 2021-06-01.</summary>
internal static class Dates
{
    private static readonly int Epoch = new DateOnly(1970, 1, 1).DayNumber;

    public static double? Parse(string text) =>
        DateOnly.TryParseExact(text.Trim(), "yyyy-M-d", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly date)
            ? date.DayNumber - Epoch
            : null;

    public static string Spell(double days) =>
        double.IsInteger(days) && days + Epoch >= 0 && days + Epoch <= DateOnly.MaxValue.DayNumber
            ? DateOnly.FromDayNumber((int)days + Epoch).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)
            : NumberText.AsLevel(days);

    public static Value Of(Value value, Syntax syntax, Scope scope)
    {
        if (value.IsDate || value.IsAbsent)
        {
            return value;
        }

        if (value.Levels is null)
        {
            throw new InputException(
                $"{syntax} is a number, where a date is needed.",
                "Put quotes round a date, as in '2021-06-01'. For a date's days since 1970 use as.numeric()."
            );
        }

        InputException Refuse(string text) =>
            new($"{(value.Varies ? $"{syntax} holds '{text}', which" : $"'{text}'")} is not a date.", "Write dates as in '2021-06-01'.");
        return Conversions.ReadText(value, Parse, Refuse, scope) with { IsDate = true };
    }
}
