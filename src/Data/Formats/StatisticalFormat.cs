using DistBootstrap.Data.Cells;

namespace DistBootstrap.Data.Formats;

/// <summary>One of the statistical packages' formats, and how it counts time.</summary>
internal sealed record StatisticalFormat(string Name, string Parser)
{
    public static readonly StatisticalFormat Stata = new("Stata", "parse_dta");
    public static readonly StatisticalFormat Spss = new("SPSS", "parse_sav");
    public static readonly StatisticalFormat Sas = new("SAS", "parse_sas7bdat");
    public static readonly StatisticalFormat Transport = new("SAS transport", "parse_xport");

    private const double Day = 86_400;

    private static readonly HashSet<string> DateFormats =
    [
        .. "DATE ADATE EDATE SDATE JDATE MOYR QYR WKYR E8601DA IS8601DA B8601DA WEEKDATE WEEKDATX WORDDATE WORDDATX".Split(' '),
        .. "MONYY YYMON JULIAN NLDATE EURDFDD EURDFDE".Split(' '),
        .. from order in "YYMMDD MMDDYY DDMMYY YYMM MMYY YYQ".Split(' ') from mark in ",B,C,D,N,P,S".Split(',') select order + mark,
    ];

    private static readonly string[] MomentFormats =
        "DATETIME YMDHMS E8601DT IS8601DT B8601DT E8601DZ E8601DN DATEAMPM DTDATE MDYAMPM NLDATM".Split(' ');

    public static StatisticalFormat? Of(ReadOnlySpan<byte> start) =>
        start switch
        {
            _ when start.StartsWith("<stata_dta>"u8) => Stata,
            [>= 104 and <= 115, 1 or 2, 1, ..] => Stata,
            _ when start.StartsWith("$FL2"u8) || start.StartsWith("$FL3"u8) => Spss,
            [_, _, _, _, _, _, _, _, _, _, _, _, 0xC2, 0xEA, 0x81, 0x60, ..] => Sas,
            _ when start.StartsWith("HEADER RECORD*******LIB"u8) => Transport,
            _ => null,
        };

    /// <summary>For a variable whose display format is a date or a time, turns its numbers into ISO text.</summary>
    public Func<double, string?>? Calendar(string display)
    {
        string kind =
            this == Stata
                ? display.Replace("-", "", StringComparison.Ordinal)
                : display.ToUpperInvariant().TrimEnd("0123456789.".ToCharArray());
        DateTime epoch = this == Spss ? new DateTime(1582, 10, 14) : new DateTime(1960, 1, 1);
        (double seconds, Func<DateTime, object>? part) = kind switch
        {
            ['%', 't', 'd', ..] or ['%', 'd', ..] => (Day, Date),
            ['%', 't', 'c' or 'C', 'H' or 'h', ..] => (0.001, Time),
            ['%', 't', 'c' or 'C', ..] => (0.001, Moment),
            _ when DateFormats.Contains(kind) => (this == Spss ? 1 : Day, Date),
            _ when MomentFormats.Contains(kind) => (1, Moment),
            "TIME" or "TOD" or "HHMM" or "E8601TM" or "TIMEAMPM" => (1, Duration),
            _ => (0.0, (Func<DateTime, object>?)null),
        };
        if (part is null)
        {
            return null;
        }

        return value =>
        {
            double elapsed = Math.Round(value * seconds * 1000);
            bool fits = elapsed > (DateTime.MinValue - epoch).TotalMilliseconds && elapsed < (DateTime.MaxValue - epoch).TotalMilliseconds;
            return fits ? CellText.Spell(part(epoch.AddTicks((long)elapsed * TimeSpan.TicksPerMillisecond))) : null;
        };

        static object Date(DateTime moment) => DateOnly.FromDateTime(moment);
        static object Time(DateTime moment) => TimeOnly.FromDateTime(moment);
        static object Moment(DateTime moment) => moment;
        object Duration(DateTime moment) => moment.Date == epoch ? Time(moment) : moment - epoch;
    }
}
