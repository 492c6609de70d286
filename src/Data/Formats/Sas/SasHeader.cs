using DistBootstrap.Data.Formats.Binary;

namespace DistBootstrap.Data.Formats.Sas;

/// <summary>The start of a SAS data set or catalog, which says how its pages are laid out.</summary>
internal sealed class SasHeader
{
    private const int LargestPage = 1 << 28;

    private readonly long firstPage;

    public SasHeader(ByteSource source)
    {
        byte[] header = source.Bytes(0, 288);
        Word = header[32] == 0x33 ? 8 : 4;
        Padding = header[35] == 0x33 ? 4 : 0;
        Order = new ByteOrder(header[37] == 0);
        CodePage = SasEncodings.CodePage(header[70]);
        firstPage = Order.Int32(header.AsSpan(196 + Padding));
        PageBytes = Order.Int32(header.AsSpan(200 + Padding));
        long pages = WordAt(header, 204 + Padding);
        if (firstPage < header.Length || PageBytes is < 512 or > LargestPage || pages is < 0 or > int.MaxValue)
        {
            throw new FormatException("its header gives impossible sizes");
        }

        Pages = (int)pages;
        source.Require(firstPage, pages * PageBytes);
        IsStatTransfer = header.AsSpan(213 + Padding + Word).StartsWith(".0000M0"u8);
    }

    /// <summary>The bytes in a count or an offset: 4 or 8.</summary>
    public int Word { get; }

    /// <summary>The bytes that align a double: 0 or 4.</summary>
    public int Padding { get; }

    public ByteOrder Order { get; }

    public int CodePage { get; }

    public int PageBytes { get; }

    public int Pages { get; }

    /// <summary>Whether it gives the release that Stat/Transfer writes, which does not always align rows.</summary>
    public bool IsStatTransfer { get; }

    public static bool StartsDataSet(ReadOnlySpan<byte> start) => Starts(start, 0x60);

    public static bool StartsCatalog(ReadOnlySpan<byte> start) => Starts(start, 0x63);

    /// <summary>Where a page starts, counting from 0.</summary>
    public long Offset(long page) =>
        page >= 0 && page <= Pages ? firstPage + (page * PageBytes) : throw new FormatException("it refers to a page that it lacks");

    public long WordAt(ReadOnlySpan<byte> bytes, int at) => Order.Whole(bytes.Slice(at, Word));

    private static bool Starts(ReadOnlySpan<byte> start, byte kind) =>
        start.Length >= 16 && start[12..15] is [0xC2, 0xEA, 0x81] && start[15] == kind;
}
