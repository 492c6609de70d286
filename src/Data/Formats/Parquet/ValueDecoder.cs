using System.Runtime.CompilerServices;
using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Formats.Binary;

namespace DistBootstrap.Data.Formats.Parquet;

internal enum PageEncoding
{
    Plain = 0,
    PlainDictionary = 2,
    Runs = 3,
    BitPacked = 4,
    Deltas = 5,
    DeltaLengths = 6,
    DeltaPrefixes = 7,
    RunsDictionary = 8,
    ByteStreams = 9,
}

/// <summary>One thread's decoding of the values in a page, which leave out its nulls.</summary>
internal sealed class ValueDecoder(StoredText text)
{
    private readonly TextCache cache = new(text);
    private long[] wholes = [];
    private long[] prefixes = [];
    private byte[] joined = [];

    /// <summary>Adds so many values to the cells. The dictionary is that of the page's chunk, if it has one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(
        ParquetColumn column,
        PageEncoding encoding,
        ReadOnlySpan<byte> page,
        int count,
        RawColumn? dictionary,
        RawColumn cells
    )
    {
        if (count == 0)
        {
            return;
        }

        Span<long> values = Scratch.Room(ref wholes, count);
        switch (encoding, column.Physical)
        {
            case (_, > Physical.FixedBytes):
                throw new NotSupportedException($"values of the Parquet type {column.Physical}");
            case (PageEncoding.PlainDictionary or PageEncoding.RunsDictionary, _):
                BitPacking.ReadRuns(page[1..], page[0], values);
                RawColumn known = dictionary ?? throw new InvalidDataException("a column lacks its dictionary");
                foreach (long index in values)
                {
                    cells.AddFrom(known, (int)index);
                }

                return;
            case (PageEncoding.ByteStreams, not (Physical.Boolean or Physical.Bytes)):
                Read(column, PageEncoding.Plain, Interleave(page, count, column.Width), count, null, cells);
                return;
            case (PageEncoding.Plain or PageEncoding.DeltaLengths or PageEncoding.DeltaPrefixes, Physical.Int96 or >= Physical.Bytes):
                ReadBytes(column, encoding, page, values, cells);
                return;
            case (PageEncoding.Plain, _):
                BitPacking.Unpack(page, Math.Max(1, 8 * column.Width), values);
                break;
            case (PageEncoding.Runs, Physical.Boolean):
                BitPacking.ReadRuns(page[4..], 1, values);
                break;
            case (PageEncoding.Deltas, Physical.Int32 or Physical.Int64):
                BitPacking.ReadDeltas(page, values);
                break;
            default:
                throw new NotSupportedException($"{column.Physical} values in Parquet's encoding {(int)encoding}");
        }

        foreach (long value in values)
        {
            column.Add(cells, value);
        }
    }

    // Every value's first byte comes first, then every second byte, and so on.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<byte> Interleave(ReadOnlySpan<byte> streams, int count, int width)
    {
        ParseGuard.Check((long)count * width <= streams.Length, "a page has too few values");
        Span<byte> plain = Scratch.Room(ref joined, count * width);
        for (int stream = 0; stream < width; stream++)
        {
            ReadOnlySpan<byte> bytes = streams.Slice(stream * (streams.Length / width), count);
            for (int i = 0; i < bytes.Length; i++)
            {
                plain[(i * width) + stream] = bytes[i];
            }
        }

        return plain;
    }

    // The delta encodings give all lengths first. With prefixes, each value starts with some bytes of the one before.
    private void ReadBytes(ParquetColumn column, PageEncoding encoding, ReadOnlySpan<byte> page, Span<long> lengths, RawColumn cells)
    {
        Span<long> shared = encoding == PageEncoding.DeltaPrefixes ? Scratch.Room(ref prefixes, lengths.Length) : [];
        page = shared.IsEmpty ? page : BitPacking.ReadDeltas(page, shared);
        page = encoding == PageEncoding.Plain ? page : BitPacking.ReadDeltas(page, lengths);
        bool isCounted = encoding == PageEncoding.Plain && column.Physical == Physical.Bytes;
        for (int i = 0, previous = 0; i < lengths.Length; i++)
        {
            int length = isCounted ? ByteOrder.Little.Int32(page) : encoding == PageEncoding.Plain ? column.Width : (int)lengths[i];
            ReadOnlySpan<byte> value = page.Slice(isCounted ? 4 : 0, length);
            page = page[((isCounted ? 4 : 0) + length)..];
            if (!shared.IsEmpty)
            {
                ParseGuard.Check((uint)shared[i] <= previous, "a value shares more than the one before it has");
                Span<byte> whole = Scratch.Room(ref joined, previous = (int)shared[i] + length);
                value.CopyTo(whole[^length..]);
                value = whole;
            }

            column.Add(cells, value, cache);
        }
    }
}
