using System.Globalization;
using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Files;
using DistBootstrap.Stats;
using nietras.SeparatedValues;

namespace DistBootstrap.Data.Output;

/// <summary>Reads back our own files of subject, quantity and value. They are streamed, since they may pass the limit on rows.</summary>
internal static class TidyCsv
{
    /// <summary>The values of some quantities. An absent file has none.</summary>
    public static IEnumerable<(string Subject, string Quantity, double Value)> Read(string path, IReadOnlySet<string> quantities)
    {
        if (!File.Exists(path))
        {
            yield break;
        }

        var options = new SepReaderOptions(new Sep(','))
        {
            Unescape = true,
            CreateToString = SepToString.PoolPerCol(maximumStringLength: 1000),
        };
        using SepReader rows = Guard(path, () => options.From(InputFile.OpenFile(path)));
        (string Subject, string Quantity, double Value) Parse()
        {
            SepReader.Row row = rows.Current;
            string quantity = row["quantity"].ToString();
            return quantities.Contains(quantity)
                ? (CellText.Tidy(row["subject"].ToString()), quantity, Number(row["value"].Span))
                : ("", quantity, double.NaN);
        }

        Func<(string, string, double)?> next = () => rows.MoveNext() ? Parse() : null;
        while (Guard(path, next) is var (subject, quantity, value))
        {
            if (!double.IsNaN(value))
            {
                yield return (subject, quantity, value);
            }
        }
    }

    private static double Number(ReadOnlySpan<char> cell) =>
        cell switch
        {
            "" => double.NaN,
            "Inf" => double.PositiveInfinity,
            "-Inf" => double.NegativeInfinity,
            _ => double.Parse(cell, CultureInfo.InvariantCulture),
        };

    private static T Guard<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (failure is FormatException or InvalidDataException or KeyNotFoundException or NotSupportedException)
        {
            throw new InputException($"{path} is not as it was written.", "Run the analysis's command again to restore it.", failure);
        }
    }
}
