using System.Globalization;
using DistBootstrap.Stats.Frames.Columns;

namespace DistBootstrap.Data.Cells;

/// <summary>Dates as text with the year first, and as days since 1970-01-01.</summary>
internal static class IsoDate
{
    private static readonly string[] Forms =
    [
        .. from date in (string[])["yyyy-M-d", "yyyy'/'M'/'d"]
        from time in (string[])["", "'T'H:mm:ss.FFFFFFFK", " H:mm:ss.FFFFFFFK", "'T'H:mmK", " H:mmK", " H:mm:ss.FFFFFFF 'UTC'"]
        select date + time,
    ];

    /// <summary>Null for anything else. A time with an offset is moved to UTC.</summary>
    public static double? Parse(string text) =>
        text is [>= '0' and <= '9', _, _, _, '-' or '/', _, _, _, ..]
        && DateTime.TryParseExact(
            text,
            Forms,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal,
            out DateTime moment
        )
            ? (moment - DateTime.UnixEpoch).TotalDays
            : null;

    public static DateTime Moment(double days)
    {
        long ticks = DateTime.UnixEpoch.Ticks + ((long)Math.Round(days * TimeSpan.MillisecondsPerDay) * TimeSpan.TicksPerMillisecond);
        return new DateTime(Math.Clamp(ticks, 0, DateTime.MaxValue.Ticks), DateTimeKind.Utc);
    }

    public static string Spell(double days) =>
        double.IsInteger(days) ? CellText.Spell(DateOnly.FromDateTime(Moment(days))) : CellText.Spell(Moment(days));

    /// <summary>A value of any column as a text file would hold it.</summary>
    public static string Written(this Column column, double value) =>
        column.IsDate && !double.IsNaN(value) ? Spell(value) : column.Code(value);
}
