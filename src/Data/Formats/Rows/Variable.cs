using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Formats.Binary;

namespace DistBootstrap.Data.Formats.Rows;

internal enum CellKind
{
    /// <summary>Signed, of one, two or four bytes.</summary>
    Integer,
    Single,

    /// <summary>A double, or in SAS its leading bytes.</summary>
    Double,

    /// <summary>IBM's hexadecimal floating point, or its leading bytes.</summary>
    Mainframe,
    Text,

    /// <summary>Text that only its own format can put together.</summary>
    LongText,
}

/// <summary>A code, as a number or as text according to its variable, and what it means.</summary>
internal readonly record struct ValueLabel(double Number, ReadOnlyMemory<byte> Code, ReadOnlyMemory<byte> Label);

/// <summary>Labels that variables share. They are decoded only for a column that is read.</summary>
internal sealed record LabelSet(StoredText Text, List<ValueLabel> Labels);

/// <summary>Where a column lies in each row, and what its file says of it.</summary>
internal sealed class Variable(byte[] name, CellKind kind, int offset, int width)
{
    public byte[] Name { get; set; } = name;

    public CellKind Kind { get; set; } = kind;

    public int Offset { get; } = offset;

    public int Width { get; set; } = width;

    public byte[] Label { get; set; } = [];

    /// <summary>Its display format, which may make it a date or name its labels.</summary>
    public string Display { get; set; } = "";

    /// <summary>The numbers that stand for missing values, ends included.</summary>
    public (double Low, double High)[] MissingRanges { get; set; } = [];

    public byte[][] MissingTexts { get; set; } = [];

    public LabelSet[] LabelSets { get; set; } = [];

    public bool IsText => Kind >= CellKind.Text;

    /// <summary>Gives a column its labels. A code's first label counts.</summary>
    public void Describe(RawColumn column, StoredText text)
    {
        column.Label = text.Decode(StoredText.Unpadded(Label)) is { Length: > 0 } label ? label : null;
        foreach ((StoredText encoding, List<ValueLabel> labels) in LabelSets)
        {
            foreach (ValueLabel entry in labels)
            {
                if (encoding.Tidy(entry.Label.Span) is not { Length: > 0 } meaning)
                {
                    continue;
                }

                column.ValueLabels ??= [];
                column.TextLabels ??= [];
                double number = entry.Number;
                if (IsText)
                {
                    string code = encoding.Tidy(entry.Code.Span);
                    column.TextLabels.TryAdd(code, meaning);
                    number = NumberStyle.Parse(code, '.') ?? double.NaN;
                }

                if (double.IsFinite(number))
                {
                    column.ValueLabels.TryAdd(number, meaning);
                }
            }
        }
    }
}
