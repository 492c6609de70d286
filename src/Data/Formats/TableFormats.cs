using System.Text;
using DistBootstrap.Data.Delimited;
using DistBootstrap.Data.Files;
using DistBootstrap.Data.FixedWidth;
using DistBootstrap.Data.Tables;
using DistBootstrap.Stats;

namespace DistBootstrap.Data.Formats;

/// <summary>Chooses a file's reader by its first bytes.</summary>
internal static class TableFormats
{
    /// <param name="file">Stays the caller's to dispose.</param>
    /// <param name="options">What the user said of its form.</param>
    /// <param name="wanted">Names that the caller will ask for, which point to the header and the sheet.</param>
    /// <param name="notes">Told of each assumption.</param>
    public static TableFile Open(InputFile file, ReadOptions options, IReadOnlyCollection<string> wanted, List<string> notes)
    {
        if (file.Note is not null)
        {
            notes.Add(file.Note);
        }

        TableFile table = file.Signature switch
        {
            _ when options is { Layouts: [_, ..], IsBorrowed: false } => new FixedWidthFile(file, options, notes),
            var start when StatisticalFormat.Of(start) is { } format => new StatisticalFile(file, format, options),
            var start when start.AsSpan().StartsWith("PAR1\u0015"u8) => new ParquetFile(file),
            [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] => new WorkbookFile(file, options, wanted, notes),
            var start when options.Layouts is [_, ..] && !HasHeader(start, wanted) => BorrowLayout(file, options, notes),
            _ => new DelimitedFile(file, options, wanted, notes),
        };
        if (table.Names.Count > FileLimits.Columns)
        {
            table.Dispose();
            throw TableFile.TooManyColumns(file.Name);
        }

        if (options is { Sheet: not null, IsBorrowed: false } && table is not WorkbookFile)
        {
            table.Dispose();
            throw new InputException($"{file.Name} is not a workbook, so --sheet does not apply.", "Remove it.");
        }

        return table;
    }

    private static bool HasHeader(byte[] start, IReadOnlyCollection<string> wanted)
    {
        string firstLine = Encoding.UTF8.GetString(start).Replace("\0", "", StringComparison.Ordinal).Split('\n', '\r')[0];
        string[] cells = firstLine.Split([',', ';', '\t', '|', '"']);
        return cells.Length > 1 && (
            wanted.Count == 0 || cells.Intersect(wanted, StringComparer.OrdinalIgnoreCase).Any() || cells.Length > 3
        );
    }

    private static FixedWidthFile BorrowLayout(InputFile file, ReadOptions options, List<string> notes)
    {
        notes.Add($"{file.Name}: read with the first file's layout. If it has its own, give --layout '{file.Name}=LAYOUT'.");
        return new FixedWidthFile(file, options, notes);
    }
}
