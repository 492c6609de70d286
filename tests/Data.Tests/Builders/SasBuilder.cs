namespace DistBootstrap.Data.Tests;

/// <summary>Makes .sas7bdat files in the layouts that only SAS writes. HavenTests shows that haven reads them as we do.</summary>
internal sealed record SasBuilder(bool IsWide = false, bool IsBig = false, string Compression = "")
{
    public const int RowCount = 60;

    private const int PageBytes = 4096;
    private const int RowBytes = 8 + 3 + 5 + 200;

    public static IEnumerable<SasBuilder> Layouts =>
        from compression in new[] { "", "SASYZCRL", "SASYZCR2" }
        from isWide in new[] { false, true }
        from isBig in new[] { false, true }
        select new SasBuilder(isWide, isBig, compression) { IsAmended = isWide == isBig };

    /// <summary>Whether the first column's label is on a page after the rows.</summary>
    public bool IsAmended { get; init; }

    public int[] Deleted { get; init; } = [];

    /// <summary>A compressed row that is stored on the last page, and keeps its place.</summary>
    public int Moved { get; init; } = -1;

    /// <summary>Whether the first row starts with the bytes that also mark a list of names, which haven takes it for.</summary>
    public bool MimicsNames { get; init; } = true;

    public byte EncodingCode { get; init; } = 62;

    /// <summary>The start of each row's text, a byte to a character.</summary>
    public string Word { get; init; } = "Söder";

    private int W => IsWide ? 8 : 4;

    private int TableStart => (4 * W) + 8;

    /// <summary>What a row should read as.</summary>
    public string Expected(int row) =>
        FormattableString.Invariant($"{Real(row)}|{(row % 4 == 3 ? "" : (row % 4) - 1)}|{(char)('a' + (row % 2))}|{Note(row)}");

    public byte[] Build()
    {
        byte[][] rows = [.. Enumerable.Range(0, RowCount).Select(Row)];
        int onMixed = Compression == "" ? 4 : 0;
        List<Entry> entries = [.. Dictionary(onMixed).Select(part => new Entry(part, 0))];
        List<byte[]> pages = [];
        if (Compression == "")
        {
            pages.Add(Page(0x200, [.. entries, new Entry([], 1)], rows[..onMixed], 0));
            pages.AddRange(rows[onMixed..].Chunk(15).Select((chunk, i) => Page(0x100, [], chunk, onMixed + (15 * i))));
        }
        else
        {
            // Every fifth row is left as it is, as SAS does with one that will not shrink.
            Entry Stored(int row) =>
                row == Moved ? new Entry([], 3)
                : Deleted.Contains(row) ? new Entry(Compress(rows[row]), 5)
                : row % 5 == 0 ? new Entry(rows[row], 0)
                : new Entry(Compress(rows[row]), 4);
            pages.Add(Page(0, [.. entries, Stored(0)], [], 0));
            pages.Add(Page(0x9000, [], [], 0));
            pages.AddRange(Enumerable.Range(1, RowCount - 1).Select(Stored).Chunk(15).Select(chunk => Page(0, chunk, [], 0)));
            pages.AddRange(Moved < 0 ? [] : [Page(0, [new Entry(Compress(rows[Moved]), 6)], [], 0)]);
        }

        pages.AddRange(IsAmended ? [Page(0x400, [new Entry(TextBlock("An amended label"), 0)], [], 0)] : []);
        return [.. Header(0x60, IsWide, IsBig, EncodingCode, pages.Count), .. pages.SelectMany(page => page)];
    }

    public static byte[] Header(byte kind, bool isWide, bool isBig, byte encoding, int pages)
    {
        int padding = isWide ? 4 : 0;
        byte layout = isWide ? (byte)0x33 : (byte)0x22;
        return new FieldWriter(isBig)
            .At(12).Bytes([0xC2, 0xEA, 0x81, kind, .. Convert.FromHexString("B31411CFBD92080009C7318C181F1011")])
            .Bytes(layout, 0x22, 0, layout, 0x22, isBig ? (byte)0 : (byte)1, 2, (byte)'1')
            .At(70).Bytes(encoding)
            .At(196 + padding).Whole(4, 1024, PageBytes).Whole(4 + padding, pages)
            .At(216 + (2 * padding)).Text("9.0401M6")
            .At(1024).ToArray();
    }

    private double Real(int row) => row == 0 && MimicsNames ? BitConverter.Int64BitsToDouble(0x3FF0_0000_FFFF_FFFF) : (row - 9) / 7.0;

    private string Note(int row) => Word + string.Concat(Enumerable.Repeat(row % 2 == 0 ? "xyz" : "@@@", row));

    private byte[] Row(int row) =>
        new FieldWriter(IsBig)
            .Double(Real(row))
            .Double(row % 4 == 3 ? BitConverter.Int64BitsToDouble(unchecked((long)0xFFFF_FD00_0000_0000)) : (row % 4) - 1, 3)
            .Text($"{(char)('a' + (row % 2))}", 5)
            .Text(Note(row), 200)
            .ToArray();

    private IEnumerable<byte[]> Dictionary(int onMixed)
    {
        string[] texts = [Compression, "real", "short", "letter", "note", "ANSWER", "$A_LONG_NAME", "A label"];
        long[] Place(int text) => [0, 12 + (16 * text), texts[text].Length];
        yield return new FieldWriter(IsBig)
            .Whole(4, 0xF7F7_F7F7).At(5 * W).Whole(W, RowBytes, RowCount, Deleted.Length).At(15 * W).Whole(W, onMixed)
            .At(IsWide ? 690 : 362).Whole(2, Compression == "" ? [0, 0, 0] : Place(0)).At(IsWide ? 808 : 480).ToArray();
        yield return new FieldWriter(IsBig).Whole(4, 0xF6F6_F6F6).At(W).Whole(W, 4, 0).ToArray();
        yield return TextBlock(string.Concat(texts.Select(text => text.PadRight(16))));
        yield return List(-1, new FieldWriter(IsBig).Whole(2, [.. Enumerable.Range(1, 4).SelectMany(i => Place(i).Append(0))]));
        var attributes = new FieldWriter(IsBig);
        foreach ((int offset, int width, byte type) in new (int, int, byte)[] { (0, 8, 1), (8, 3, 1), (11, 5, 2), (16, 200, 2) })
        {
            attributes.Whole(W, offset).Whole(4, width).Bytes(0, 0, type, 0);
        }

        yield return List(-4, attributes);
        for (int column = 0; column < 4; column++)
        {
            yield return new FieldWriter(IsBig)
                .Whole(W, -1026).At((3 * W) + 22)
                .Whole(2, column is 1 or 2 ? Place(4 + column) : [0, 0, 0])
                .Whole(2, column > 0 ? [0, 0, 0] : IsAmended ? [1, 12, 16] : Place(7))
                .At((3 * W) + 40).ToArray();
        }
    }

    private byte[] TextBlock(string text) => List(-3, new FieldWriter(IsBig).At(4).Text(text));

    private byte[] List(int signature, FieldWriter items) =>
        new FieldWriter(IsBig)
            .Whole(W, signature).Whole(2, items.Position + 8).At(W + 8).Bytes(items.ToArray()).Bytes(new byte[W + 4]).ToArray();

    private byte[] Page(int type, Entry[] entries, byte[][] rows, int firstRow)
    {
        const int Free = 11;
        int[] deleted = [.. Deleted.Select(row => row - firstRow).Where(row => row >= 0 && row < rows.Length)];
        FieldWriter page = new FieldWriter(IsBig)
            .At(3 * W).Whole(W, Free).Whole(2, type | (deleted.Length > 0 ? 0x80 : 0), entries.Length + rows.Length, entries.Length);
        int end = PageBytes;
        foreach ((int i, (byte[] content, byte storage)) in entries.Index())
        {
            page.At(end -= content.Length).Bytes(content);

            // The moved row is the first entry of the seventh page.
            page.At(TableStart + (3 * W * i)).Whole(W, storage == 3 ? [7, 1] : [end, content.Length]);
            page.Bytes(storage, Compression == "" ? (byte)0 : (byte)1);
        }

        page.At((TableStart + (3 * W * entries.Length) + 7) & ~7).Bytes([.. rows.SelectMany(row => row)]);
        int bits = deleted.Sum(row => 0x8000 >> row);
        return page.At(page.Position + Free).Bytes((byte)(bits >> 8), (byte)bits).At(PageBytes).ToArray();
    }

    private byte[] Compress(byte[] row) => Compression == "SASYZCRL" ? SasCompressor.Runs(row) : SasCompressor.Ross(row);

    private sealed record Entry(byte[] Content, byte Storage);
}
