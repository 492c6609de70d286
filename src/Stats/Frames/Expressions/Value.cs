using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Frames.Columns;

namespace DistBootstrap.Stats.Frames.Expressions;

/// <summary>What an expression gives: for each row a number, a level, or a list of <see cref="Width"/> of either.</summary>
/// <param name="Data">Row after row. It may be longer than is used. NaN is missing.</param>
/// <param name="Varies">False when one entry stands for every row.</param>
internal sealed record Value(double[] Data, bool Varies)
{
    public int Width { get; init; } = 1;

    /// <summary>The entry of each row, when a list belongs to a parent and copying it to every child would be waste.</summary>
    public int[]? Entries { get; init; }

    /// <summary>For text, what <see cref="Data"/> indexes, in ordinal order.</summary>
    public string[]? Levels { get; init; }

    public IReadOnlyDictionary<double, string>? Labels { get; init; }

    public bool IsLogical { get; init; }

    public static Value Of(double constant) => new([constant], Varies: false);

    public static Value Of(string text) => new([0], Varies: false) { Levels = [text] };

    public static Value Of(Column column) => new(column.Values, Varies: true) { Levels = column.Levels, Labels = column.ValueLabels };

    /// <summary>Where a row's list starts in <see cref="Data"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Start(int row) => !Varies ? 0 : (Entries is null ? row : Entries[row]) * Width;

    /// <summary>A single number stands for every position of a list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(int row, int position = 0) => Data[Start(row) + (Width == 1 ? 0 : position)];

    public Column ToColumn(string name, int rows) => ToColumn(name, new double[rows]);

    public Column ToColumn(string name, double[] values)
    {
        for (int row = 0; row < values.Length; row++)
        {
            values[row] = At(row);
        }

        return (Levels is null ? Column.OfNumbers(name, values) : Column.OfLevels(name, values, Levels)) with
        {
            ValueLabels = Labels,
        };
    }
}
