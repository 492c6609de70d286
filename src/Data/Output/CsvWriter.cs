using System.Buffers;
using System.Globalization;
using DistBootstrap.Data.Cells;

namespace DistBootstrap.Data.Output;

/// <summary>CSV that R, pandas and spreadsheets read as it is. Numbers keep every digit, and a missing value is empty.</summary>
internal sealed class CsvWriter(TextWriter writer)
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private bool startsRow = true;

    public void Row(params IEnumerable<object?> cells)
    {
        foreach (object? cell in cells)
        {
            if (cell is double number)
            {
                Add(number);
            }
            else
            {
                Add(cell as string ?? CellText.Spell(cell));
            }
        }

        EndRow();
    }

    public void Add(double number)
    {
        Separate();
        Span<char> digits = stackalloc char[32];
        if (double.IsFinite(number) && number.TryFormat(digits, out int length, default, CultureInfo.InvariantCulture))
        {
            writer.Write(digits[..length]);
        }
        else if (double.IsInfinity(number))
        {
            writer.Write(number > 0 ? "Inf" : "-Inf");
        }
    }

    /// <summary>Text that a spreadsheet would run as a formula gets an apostrophe in front, which our own readers take off.</summary>
    public void Add(string text)
    {
        Separate();
        text = text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] && NumberStyle.Parse(text, '.') is null ? "'" + text : text;
        bool isQuoted = text == "NA" || text.AsSpan().ContainsAny(NeedQuotes);
        writer.Write(isQuoted ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text);
    }

    public void EndRow()
    {
        writer.WriteLine();
        startsRow = true;
    }

    private void Separate()
    {
        writer.Write(startsRow ? "" : ",");
        startsRow = false;
    }
}
