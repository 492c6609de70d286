using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Delimited;
using DistBootstrap.Data.Files;
using DistBootstrap.Data.FixedWidth;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Designs.Replicates;

namespace DistBootstrap.Data.Formats;

/// <summary>The columns that were asked for, in that order.</summary>
internal sealed record RawTable(int Rows, RawColumn[] Columns, ReplicateMatrix? Weights, Func<int, string> Place, NumberStyle Style);

/// <summary>An open file whose column names are known. It can be read once.</summary>
internal abstract class TableFile : IDisposable
{
    public abstract string Format { get; }

    public abstract IReadOnlyList<string> Names { get; }

    /// <param name="file">Stays the caller's to dispose.</param>
    /// <param name="options">What the user said of its form.</param>
    /// <param name="wanted">Names that the caller will ask for, which point to the header and the sheet.</param>
    /// <param name="notes">Told of each assumption.</param>
    public static TableFile Open(InputFile file, ReadOptions options, IReadOnlyCollection<string> wanted, List<string> notes)
    {
        TableFile table =
            options.Layout is not null ? new FixedWidthFile(file, options, notes)
            : StatisticalFormat.Of(file.Signature) is { } format ? new StatisticalFile(file, format, options)
            : file.Signature.AsSpan().StartsWith("PAR1\u0015"u8) ? new ParquetFile(file)
            : file.Signature is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..]
                ? new WorkbookFile(file, options, wanted, notes)
            : new DelimitedFile(file, options, wanted, notes);
        string? problem =
            table.Names.Count > FileLimits.Columns
                ? $"has more than the limit of {FileLimits.Columns:N0} columns. Export only those that you need."
            : options.Sheet is not null && table.Format != "Excel" ? "is not a workbook, so --sheet does not apply. Remove it."
            : null;
        if (problem is not null)
        {
            table.Dispose();
            throw new InputException($"{file.Name} {problem}");
        }

        return table;
    }

    /// <summary>Reads some columns, and others as replicate weights. No column is named twice, nor in both lists.</summary>
    public abstract RawTable Read(int[] columns, int[] replicates);

    public virtual void Dispose() { }

    public static InputException TooManyRows(string file) =>
        new($"{file} has more than the limit of {Limits.Rows:N0} rows. Split it, or export one domain.");
}
