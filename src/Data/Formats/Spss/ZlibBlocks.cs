using System.IO.Compression;
using DistBootstrap.Data.Formats.Binary;
using DistBootstrap.Stats;

namespace DistBootstrap.Data.Formats.Spss;

/// <summary>
/// The bytecode of a .zsav file. It is deflated in blocks that a table at the end lists, so several are inflated at once.
/// </summary>
internal sealed class ZlibBlocks
{
    private const int MostAtOnce = 16;

    /// <summary>The most that deflating can shrink anything.</summary>
    private const int BestRatio = 1032;

    private readonly ByteSource source;
    private readonly Queue<(long Offset, int Inflated, int Stored)> blocks = [];
    private readonly byte[][] rooms;
    private readonly Queue<ReadOnlyMemory<byte>> ready = [];
    private ReadOnlyMemory<byte> current;

    /// <param name="source">The file.</param>
    /// <param name="header">Just past the dictionary.</param>
    /// <param name="threads">To inflate with.</param>
    public ZlibBlocks(ByteSource source, ByteCursor header, int threads)
    {
        this.source = source;
        rooms = [.. Enumerable.Repeat(Array.Empty<byte>(), Math.Clamp(threads, 1, MostAtOnce))];
        header.Skip(8);
        var table = new ByteCursor(source, header.Whole(8)) { Order = header.Order };
        header.Skip(8);
        table.Skip(20);
        long next = header.Position;
        for (int left = table.Int32(); left > 0; left--)
        {
            table.Skip(8);
            (long offset, int inflated, int stored) = (table.Whole(8), table.Int32(), table.Int32());
            source.Require(offset, stored);
            ParseGuard.Check(offset == next && inflated >= 0 && inflated <= (long)BestRatio * stored, "its table of blocks is impossible");
            blocks.Enqueue((offset, inflated, stored));
            next += stored;
        }
    }

    public int Read(Span<byte> into)
    {
        while (current.IsEmpty && (ready.Count > 0 || blocks.Count > 0))
        {
            if (ready.Count == 0)
            {
                InflateBatch();
            }

            current = ready.Dequeue();
        }

        int count = Math.Min(into.Length, current.Length);
        current.Span[..count].CopyTo(into);
        current = current[count..];
        return count;
    }

    private void InflateBatch()
    {
        (long Offset, int Inflated, int Stored)[] batch =
            [.. Enumerable.Range(0, Math.Min(rooms.Length, blocks.Count)).Select(_ => blocks.Dequeue())];
        ReadOnlyMemory<byte> Inflate(int i)
        {
            using var stream = new ZLibStream(new MemoryStream(source.Bytes(batch[i].Offset, batch[i].Stored)), CompressionMode.Decompress);
            Inflating.Fill(stream, Scratch.Room(ref rooms[i], batch[i].Inflated));
            return rooms[i].AsMemory(0, batch[i].Inflated);
        }

        Array.ForEach(new Parallelism(batch.Length).Map(batch.Length, Inflate), ready.Enqueue);
    }
}
