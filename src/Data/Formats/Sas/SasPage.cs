namespace DistBootstrap.Data.Formats.Sas;

/// <summary>How a page holds one of its entries.</summary>
internal enum Storage : byte
{
    /// <summary>Part of the dictionary, or a row that compression would not shorten.</summary>
    Plain = 0,

    /// <summary>A row that is read from where its <see cref="Forward"/> entry stands, as is <see cref="MovedCompressed"/>.</summary>
    MovedPlain = 2,

    /// <summary>Stands for a row that outgrew its page. Its offset is the new page, and its length the entry there, both from 1.</summary>
    Forward = 3,
    Compressed = 4,
    MovedCompressed = 6,
}

/// <summary>An item of a page's table. Any other storage marks something deleted or left over.</summary>
internal readonly record struct PageEntry(long Offset, long Length, Storage Storage);

/// <summary>
/// A page of a data set: a header, a table of entries, any plain rows, and from the end backwards the entries themselves.
/// </summary>
internal readonly ref struct SasPage(ReadOnlySpan<byte> bytes, SasHeader header)
{
    private const int KindMask = 0x0F00;
    private const int DataKind = 0x0100;
    private const int MixedKind = 0x0200;
    private const int IndexFlag = 0x8000;
    private const int DeletedFlag = 0x0080;

    private readonly ReadOnlySpan<byte> bytes = bytes;

    public int Entries => (Type & IndexFlag) != 0 || (Type & KindMask) == DataKind ? 0 : Field(2);

    private int Type => Field(0);

    private int TableStart => (4 * header.Word) + 8;

    private int RowStart
    {
        get
        {
            int end = TableStart + (3 * header.Word * Entries);
            bool isPadded = end % 8 == 4 && (!header.IsStatTransfer || header.Order.Int32(bytes[end..]) is 0 or 0x2020_2020);
            return isPadded ? end + 4 : end;
        }
    }

    public PageEntry Entry(int index)
    {
        int at = TableStart + (3 * header.Word * index);
        return new PageEntry(header.WordAt(bytes, at), header.WordAt(bytes, at + header.Word), (Storage)bytes[at + (2 * header.Word)]);
    }

    public ReadOnlySpan<byte> Content(PageEntry entry) => bytes.Slice(checked((int)entry.Offset), checked((int)entry.Length));

    /// <summary>How many plain rows it has, deleted or not, given how many the file's mixed page can hold.</summary>
    public long PlainRows(long onMixedPage) =>
        (Type & (KindMask | IndexFlag)) switch
        {
            DataKind => Field(1),
            MixedKind => onMixedPage,
            _ => 0,
        };

    public ReadOnlySpan<byte> Rows(int count, int rowBytes) => bytes.Slice(RowStart, checked(count * rowBytes));

    /// <summary>A bit for each plain row, highest first, that is set if it was deleted. It follows the rows and the free space.</summary>
    public ReadOnlySpan<byte> Deletions(int count, int rowBytes) =>
        (Type & DeletedFlag) == 0
            ? []
            : bytes.Slice(checked((int)(RowStart + (count * rowBytes) + header.WordAt(bytes, 3 * header.Word))), (count + 7) / 8);

    private int Field(int index) => header.Order.UInt16(bytes[((4 * header.Word) + (2 * index))..]);
}
