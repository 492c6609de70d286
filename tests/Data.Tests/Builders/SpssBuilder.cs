using System.Globalization;
using System.IO.Compression;

namespace DistBootstrap.Data.Tests;

/// <summary>
/// Makes .sav files as haven does not: big-endian, with no count of rows, and with rows that cross groups of codes and blocks.
/// </summary>
internal sealed record SpssBuilder(bool IsBig, int Compression, bool IsCounted)
{
    public const int RowCount = 203;

    private const int BlockBytes = 504;

    public static IEnumerable<SpssBuilder> Layouts =>
        from isBig in new[] { false, true }
        from compression in new[] { 0, 1, 2 }
        select new SpssBuilder(isBig, compression, IsCounted: compression == 2 || isBig != (compression == 1));

    public static string Expected(int row) =>
        string.Create(CultureInfo.InvariantCulture, $"{(Number(row) is double.MinValue or 9 ? "" : Number(row))}|{Town(row)}");

    public byte[] Build()
    {
        FieldWriter file = new FieldWriter(IsBig)
            .Text(Compression == 2 ? "$FL3" : "$FL2").Text("@(#) SPSS DATA FILE", 60)
            .Whole(4, 2, 3, Compression, 0, IsCounted ? RowCount : -1).Double(100).Text("01 Jan 2000:00:00", 84)
            .Whole(4, 2, 0, 1, 1, 0x050802, 0x050802).Text("X", 8).Whole(4, 5).Text("Score", 8).Double(9)
            .Whole(4, 2, 12, 0, 0, 0x010C00, 0x010C00).Text("TOWN", 8)
            .Whole(4, 2, -1, 0, 0, 0, 0).Text("", 8)
            .Whole(4, 3, 1).Double(1).Bytes(3).Text("One", 7).Whole(4, 4, 1, 1)
            .Whole(4, 7, 3, 4, 8, 20, 0, 0, -1, 1, 1, IsBig ? 1 : 2, 1252)
            .Whole(4, 999, 0);
        (byte Code, byte[] Bytes)[] slots = [.. Enumerable.Range(0, RowCount).SelectMany(Slots)];
        if (Compression == 0)
        {
            return file.Bytes([.. slots.SelectMany(slot => slot.Bytes)]).ToArray();
        }

        byte[] coded =
        [
            .. slots.Append((Code: (byte)252, Bytes: [])).Chunk(8).SelectMany(group =>
                group.Select(slot => slot.Code).Concat(new byte[8 - group.Length])
                    .Concat(group.Where(slot => slot.Code == 253).SelectMany(slot => slot.Bytes))
            ),
        ];
        return (Compression == 1 ? file.Bytes(coded) : Deflate(file, [.. coded.Chunk(BlockBytes)])).ToArray();
    }

    private static double Number(int row) => row % 11 == 5 ? double.MinValue : row % 3 == 0 ? row + 0.5 : row - 20;

    private static string Town(int row) => (row % 3) switch { 0 => "", 1 => "Söder", _ => "Säder mark" };

    private static FieldWriter Deflate(FieldWriter file, byte[][] blocks)
    {
        byte[][] stored = Array.ConvertAll(blocks, block =>
        {
            using var packed = new MemoryStream();
            using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest))
            {
                zlib.Write(block);
            }

            return packed.ToArray();
        });
        int start = file.Position;
        file.Whole(8, start, start + 24 + stored.Sum(block => block.Length), 24 + (24 * blocks.Length));
        file.Bytes([.. stored.SelectMany(block => block)]).Whole(8, -100, 0).Whole(4, BlockBytes, blocks.Length);
        for (int i = 0; i < blocks.Length; i++)
        {
            file.Whole(8, start + (BlockBytes * i), start + 24 + stored[..i].Sum(block => block.Length));
            file.Whole(4, blocks[i].Length, stored[i].Length);
        }

        return file;
    }

    private IEnumerable<(byte Code, byte[] Bytes)> Slots(int row)
    {
        double number = Number(row);
        byte code = number == double.MinValue ? (byte)255 : double.IsInteger(number) && number <= 151 ? (byte)(number + 100) : (byte)253;
        return new FieldWriter(IsBig).Text(Town(row), 16).ToArray().Chunk(8)
            .Select(text => (text.AsSpan().ContainsAnyExcept((byte)' ') ? (byte)253 : (byte)254, text))
            .Prepend((code, new FieldWriter(IsBig).Double(number).ToArray()));
    }
}
