using DistBootstrap.Data.Formats.Binary;
using DistBootstrap.Data.Formats.Rows;

namespace DistBootstrap.Data.Formats.Sas;

/// <summary>
/// What a data set says of its columns. Pages are read only until it is complete, which for most files is a few pages. A name or
/// label that was amended has its text on a page after the rows.
/// </summary>
internal sealed class SasDictionary
{
    private const int RowSize = unchecked((int)0xF7F7_F7F7);
    private const int ColumnSize = unchecked((int)0xF6F6_F6F6);
    private const int Counts = -1024;
    private const int FormatAndLabel = -1026;
    private const int Attributes = -4;
    private const int Text = -3;
    private const int ColumnList = -2;
    private const int Names = -1;

    private readonly SasHeader header;
    private readonly HashSet<(int Page, int Entry)> used = [];
    private readonly List<byte[]> texts = [];
    private readonly List<TextPlace> names = [];
    private readonly List<(long Offset, int Width, bool IsText)> cells = [];
    private readonly List<(TextPlace Format, TextPlace Label)> displays = [];
    private long columns = -1;
    private int textsNeeded;

    public SasDictionary(ByteSource source, SasHeader header)
    {
        this.header = header;
        byte[] room = [];
        for (int number = 0; number < header.Pages && !IsComplete; number++)
        {
            Span<byte> bytes = Scratch.Room(ref room, header.PageBytes);
            source.Read(header.Offset(number), bytes);
            var page = new SasPage(bytes, header);
            for (int index = 0; index < page.Entries; index++)
            {
                if (page.Entry(index) is { Storage: Storage.Plain } entry && entry.Length >= 2 * header.Word && Take(page.Content(entry)))
                {
                    used.Add((number, index));
                }
            }
        }

        if (RowBytes < 0 || columns < 0)
        {
            throw new FormatException("its list of columns cannot be found, as when a file is encrypted");
        }

        if (names.Count < columns || cells.Count < columns)
        {
            throw new FormatException("its list of columns is incomplete");
        }
    }

    public int RowBytes { get; private set; } = -1;

    /// <summary>Deleted ones included.</summary>
    public long Rows { get; private set; }

    public long DeletedRows { get; private set; }

    public long RowsOnMixedPage { get; private set; }

    /// <summary>The method's name, which opens the first block of text, or nothing.</summary>
    public string Compression { get; private set; } = "";

    private bool IsComplete =>
        RowBytes >= 0 && columns >= 0
        && Math.Min(names.Count, Math.Min(cells.Count, displays.Count)) >= columns
        && texts.Count >= textsNeeded;

    /// <summary>A row that did not compress is stored like a part of the dictionary, and may even start like one.</summary>
    public bool IsRow(ReadOnlySpan<byte> content, int page, int entry) =>
        Compression != "" && content.Length == RowBytes && !used.Contains((page, entry)) && !IsText(content);

    public IEnumerable<Variable> Variables()
    {
        if (cells.Take((int)columns).Sum(cell => (long)cell.Width) > RowBytes)
        {
            throw new FormatException("its columns are wider than its rows");
        }

        for (int i = 0; i < columns; i++)
        {
            (long offset, int width, bool isText) = cells[i];
            if (offset < 0 || offset > RowBytes - width || (isText ? width < 0 : width is < 2 or > 8))
            {
                throw new FormatException("a column lies outside its row");
            }

            (TextPlace format, TextPlace label) = displays.ElementAtOrDefault(i);
            yield return new Variable(Find(names[i]), isText ? CellKind.Text : CellKind.Double, (int)offset, width)
            {
                Display = StoredText.Key(Find(format)),
                Label = Find(label),
            };
        }
    }

    // False if it is no part that is still wanted.
    private bool Take(ReadOnlySpan<byte> content)
    {
        int word = header.Word;
        switch (Signature(content))
        {
            case RowSize when RowBytes < 0:
                RowBytes = checked((int)header.WordAt(content, 5 * word));
                (Rows, DeletedRows) = (header.WordAt(content, 6 * word), header.WordAt(content, 7 * word));
                RowsOnMixedPage = header.WordAt(content, 15 * word);
                return true;
            case ColumnSize when columns < 0:
                columns = header.WordAt(content, word);
                return true;
            case Text when content.Length != RowBytes || texts.Count == 0 || IsText(content):
                texts.Add(content[word..].ToArray());
                if (texts is [{ Length: >= 20 } first] && first.AsSpan(12).StartsWith("SASYZC"u8))
                {
                    Compression = StoredText.Key(first.AsSpan(12, 8));
                }

                return true;
            case Names when names.Count < columns:
                for (int at = word + 8; at + 8 <= content.Length - word - 4; at += 8)
                {
                    names.Add(Place(content[at..]));
                }

                return true;
            case Attributes when cells.Count < columns:
                for (int at = word + 8; at + word + 8 <= content.Length - word - 4; at += word + 8)
                {
                    cells.Add((header.WordAt(content, at), header.Order.Int32(content[(at + word)..]), content[at + word + 6] == 2));
                }

                return true;
            case FormatAndLabel when displays.Count < columns:
                displays.Add((Place(content[((3 * word) + 22)..]), Place(content[((3 * word) + 28)..])));
                return true;
            case Counts or ColumnList:
                return displays.Count < columns;
            default:
                return false;
        }
    }

    // In a big-endian file of 64 bits it may be in either half of the first word.
    private int Signature(ReadOnlySpan<byte> content) =>
        header.Order.Int32(content) is var first && header is { Word: 8, Order.IsBig: true } && first is 0 or -1
            ? header.Order.Int32(content[4..])
            : first;

    // A block of text gives its own length.
    private bool IsText(ReadOnlySpan<byte> content) =>
        content.Length > (2 * header.Word) + 4
        && Signature(content) == Text
        && header.Order.UInt16(content[header.Word..]) == content.Length - (2 * header.Word) - 4;

    private TextPlace Place(ReadOnlySpan<byte> bytes)
    {
        var place = new TextPlace(header.Order.UInt16(bytes), header.Order.UInt16(bytes[2..]), header.Order.UInt16(bytes[4..]));
        textsNeeded = place.Length == 0 ? textsNeeded : Math.Max(textsNeeded, place.Block + 1);
        return place;
    }

    private byte[] Find(TextPlace place) => place.Length == 0 ? [] : texts[place.Block].AsSpan(place.Offset, place.Length).ToArray();

    private readonly record struct TextPlace(int Block, int Offset, int Length);
}
