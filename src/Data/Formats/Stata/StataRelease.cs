using DistBootstrap.Data.Formats.Rows;

namespace DistBootstrap.Data.Formats.Stata;

/// <summary>What differs among the releases of the .dta format. Stata 8 wrote 113, Stata 13 wrote 117, and Stata 14 wrote 118.</summary>
internal sealed record StataRelease(int Number)
{
    public const int Newest = 121;

    /// <summary>Whether its parts lie between tags such as &lt;data&gt;.</summary>
    public bool IsTagged => Number >= 117;

    public bool IsUnicode => Number >= 118;

    /// <summary>Whether it may have more than 32,767 variables.</summary>
    public bool IsWide => Number is 119 or 121;

    public int NameBytes => Number >= 118 ? 129 : Number >= 110 ? 33 : 9;

    public int FormatBytes => Number >= 118 ? 57 : Number >= 114 ? 49 : Number >= 105 ? 12 : 7;

    public int LabelBytes => Number >= 118 ? 321 : Number >= 108 ? 81 : 32;

    /// <summary>A strL's cell is a variable's number and then a row's. These are the bytes of the first.</summary>
    public int StrlVariableBytes => IsWide ? 3 : IsUnicode ? 2 : 4;

    /// <summary>Null for an alias, which shows another data set's variable and stores nothing.</summary>
    public (CellKind Kind, int Width)? Type(int code)
    {
        // The codes of a byte, an int, a long, a float and a double.
        ReadOnlySpan<int> numeric =
            IsTagged ? [65530, 65529, 65528, 65527, 65526]
            : Number >= 111 ? [251, 252, 253, 254, 255]
            : ['b', 'i', 'l', 'f', 'd'];
        return (numeric.IndexOf(code), Number >= 111 ? code : code - 127) switch
        {
            ( >= 0 and <= 2 and var size, _) => (CellKind.Integer, 1 << size),
            (3, _) => (CellKind.Single, 4),
            (4, _) => (CellKind.Double, 8),
            (_, 32768) => (CellKind.LongText, 8),
            (_, 65525) when Number >= 120 => null,
            (_, >= 0 and <= 2045 and var width) => (CellKind.Text, width),
            _ => throw new InvalidDataException($"a variable has the type {code}, which Stata lacks"),
        };
    }

    /// <summary>The top of each type's range is missing: one value at first, and from 113 on the 27 of . and .a to .z.</summary>
    public (double Low, double High)[] MissingRanges(CellKind kind, int width) =>
        kind switch
        {
            CellKind.Integer => [((1L << ((8 * width) - 1)) - (Number >= 113 ? 27 : 1), double.PositiveInfinity)],
            CellKind.Single => [(Math.ScaleB(1, 127), double.PositiveInfinity)],
            CellKind.Double => [(Math.ScaleB(1, Number <= 105 ? 333 : 1023), double.PositiveInfinity)],
            _ => [],
        };
}
