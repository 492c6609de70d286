using DistBootstrap.Stats.Frames.Columns;

namespace DistBootstrap.Stats;

/// <summary>Named columns of one length. The arrays are copied.</summary>
public sealed class SurveyData
{
    private readonly List<Column> columns = [];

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

    private SurveyData Add(Column column)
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
