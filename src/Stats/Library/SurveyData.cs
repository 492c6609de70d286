using DistBootstrap.Stats.Frames.Columns;

namespace DistBootstrap.Stats;

/// <summary>Named columns of one length. The arrays are copied.</summary>
public sealed class SurveyData
{
    private readonly List<Column> columns = [];

    /// <summary>The columns' names, in order.</summary>
    public IReadOnlyList<string> Names => columns.ConvertAll(column => column.Name);

    internal Frame Frame => new(columns.Count == 0 ? 0 : columns[0].Values.Length, [.. columns]);

    /// <summary>Adds numbers, with NaN for a missing value, and returns this.</summary>
    /// <exception cref="InputException">The name is taken, or the length differs from the other columns'.</exception>
    public SurveyData Add(string name, double[] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return Add(Column.OfNumbers(name, [.. values]));
    }

    /// <summary>Adds categories, with null for a missing value, and returns this.</summary>
    /// <exception cref="InputException">The name is taken, or the length differs from the other columns'.</exception>
    public SurveyData Add(string name, string?[] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return Add(Column.OfText(name, values));
    }

    /// <summary>A column of numbers, with NaN for a missing value.</summary>
    /// <exception cref="InputException">There is no such column, or it holds text.</exception>
    public double[] Numbers(string name) =>
        Frame[name] is { IsText: false } column
            ? [.. column.Values]
            : throw new InputException($"'{name}' holds text.", "Ask for its Texts.");

    /// <summary>Any column as text, with null for a missing value.</summary>
    /// <exception cref="InputException">There is no such column.</exception>
    public string?[] Texts(string name)
    {
        Column column = Frame[name];
        return Array.ConvertAll(column.Values, value => double.IsNaN(value) ? null : column.Code(value));
    }

    internal SurveyData Add(Column column)
    {
        ArgumentNullException.ThrowIfNull(column.Name, "name");
        if (columns.Exists(other => other.Name == column.Name))
        {
            throw new InputException($"There is already a column '{column.Name}'.", "Give each its own name.");
        }

        if (columns is [var first, ..] && first.Values.Length != column.Values.Length)
        {
            throw new InputException(
                $"'{column.Name}' has {column.Values.Length} values and '{first.Name}' has {first.Values.Length}.",
                "Give every column one a row."
            );
        }

        columns.Add(column);
        return this;
    }
}
