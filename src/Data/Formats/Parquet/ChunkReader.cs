using System.IO.Hashing;
using System.Runtime.CompilerServices;
using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Formats.Binary;

namespace DistBootstrap.Data.Formats.Parquet;

/// <summary>One thread's reader of column chunks, page by page. The numbers of fields are those of parquet.thrift.</summary>
internal sealed class ChunkReader(ByteSource source, StoredText text) : IDisposable
{
    private const int DataPage = 0;
    private const int DictionaryPage = 2;
    private const int DataPageV2 = 3;

    /// <summary>A page may claim this size on its own word. A larger one must fit what the footer says of its chunk.</summary>
    private const int TrustedPageBytes = 4 << 20;

    private readonly PageCodecs codecs = new();
    private readonly ValueDecoder decoder = new(text);
    private long[] levels = [];

    public RawColumn Read(ParquetColumn column, ThriftRecord chunk, int rows)
    {
        if (chunk.Bytes(1).Length > 0 || chunk.Record(8) is not null)
        {
            throw new NotSupportedException(chunk.Record(8) is null ? "columns that are kept in other files" : "encrypted columns");
        }

        ThriftRecord summary = chunk.RequiredRecord(3);
        ParseGuard.Check(summary.Required(5) == rows, "a column's length is not its row group's");
        var codec = (Codec)summary.Size(4);
        long start = summary.Number(11) is > 0 and var early && (early < summary.Required(9) || summary.Required(9) == 0)
            ? early
            : summary.Required(9);
        var cursor = new ByteCursor(source, start);
        var cells = new RawColumn(rows);
        RawColumn? dictionary = null;
        while (cells.Count < rows)
        {
            var header = new ThriftRecord(cursor);
            int length = header.Size(2);
            ReadOnlySpan<byte> stored = cursor.Take(header.Size(3));
            ParseGuard.Check(length <= Math.Max(TrustedPageBytes, summary.Required(6)), "a page is larger than its column");
            ParseGuard.Check(header.Number(4) is not { } sum || (uint)sum == Crc32.HashToUInt32(stored), "a page's checksum is wrong");
            switch (header.Required(1))
            {
                case DictionaryPage:
                    ReadOnlySpan<byte> page = codecs.Expand(codec, stored, length);
                    int count = header.RequiredRecord(7).Size(1);
                    ParseGuard.Check(count <= Math.Max(8, page.Length), "a dictionary has too few values");
                    decoder.Read(column, PageEncoding.Plain, page, count, null, dictionary = new RawColumn(count));
                    break;
                case DataPage:
                    ReadPage(column, header.RequiredRecord(5), codecs.Expand(codec, stored, length), dictionary, cells, rows);
                    break;
                case DataPageV2:
                    // Its levels are not compressed, and it may say that its values are not.
                    ThriftRecord fields = header.RequiredRecord(8);
                    (int repeats, int end) = (fields.Size(6), checked(fields.Size(6) + fields.Size(5)));
                    Span<long> present = Levels(fields.Size(1), rows - cells.Count);
                    if (column.IsOptional)
                    {
                        BitPacking.ReadRuns(stored[repeats..end], 1, present);
                    }

                    ReadOnlySpan<byte> values = codecs.Expand(fields.Flag(7) == false ? Codec.None : codec, stored[end..], length - end);
                    AddValues(column, (PageEncoding)fields.Size(4), values, present, dictionary, cells);
                    break;
            }
        }

        return cells;
    }

    public void Dispose() => codecs.Dispose();

    private Span<long> Levels(int count, int rowsLeft)
    {
        ParseGuard.Check(count <= rowsLeft, "a page has more rows than its column");
        return Scratch.Room(ref levels, count);
    }

    private void ReadPage(
        ParquetColumn column,
        ThriftRecord fields,
        ReadOnlySpan<byte> page,
        RawColumn? dictionary,
        RawColumn cells,
        int rows
    )
    {
        Span<long> present = Levels(fields.Size(1), rows - cells.Count);
        if (column.IsOptional && (PageEncoding)fields.Size(3) == PageEncoding.BitPacked)
        {
            for (int row = 0; row < present.Length; row++)
            {
                present[row] = (page[row / 8] >> (7 - (row % 8))) & 1;
            }

            page = page[((present.Length + 7) / 8)..];
        }
        else if (column.IsOptional)
        {
            ReadOnlySpan<byte> runs = page.Slice(4, ByteOrder.Little.Int32(page));
            BitPacking.ReadRuns(runs, 1, present);
            page = page[(4 + runs.Length)..];
        }

        AddValues(column, (PageEncoding)fields.Size(2), page, present, dictionary, cells);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddValues(
        ParquetColumn column,
        PageEncoding encoding,
        ReadOnlySpan<byte> page,
        ReadOnlySpan<long> present,
        RawColumn? dictionary,
        RawColumn cells
    )
    {
        int count = present.Length - (column.IsOptional ? present.Count(0) : 0);
        RawColumn values = count == present.Length ? cells : new RawColumn(count);
        decoder.Read(column, encoding, page, count, dictionary, values);
        for (int row = 0, next = 0; values != cells && row < present.Length; row++)
        {
            if (present[row] == 0)
            {
                cells.Add(double.NaN);
            }
            else
            {
                cells.AddFrom(values, next++);
            }
        }
    }
}
