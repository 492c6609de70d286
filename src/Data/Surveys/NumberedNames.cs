using System.Globalization;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Frames.Expressions;

namespace DistBootstrap.Data.Surveys;

/// <summary>Runs of columns such as BSW1 to BSW500.</summary>
internal static class NumberedNames
{
    public static (string Prefix, int Number)? Split(string name)
    {
        int digits = name.AsSpan().LastIndexOfAnyExceptInRange('0', '9') + 1;
        return int.TryParse(name.AsSpan(digits), NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            ? (name[..digits], number)
            : null;
    }

    /// <summary>The names from one to another, padded with zeros as the first is; null if they are not one run.</summary>
    public static string[]? Range(string first, string last) =>
        Split(first) is var (prefix, from)
        && Split(last) is var (other, to)
        && (other == "" || other.Equals(prefix, StringComparison.OrdinalIgnoreCase))
        && to >= from
        && to - from < FileLimits.Columns
            ?
            [
                .. Enumerable
                    .Range(from, to - from + 1)
                    .Select(number => prefix + number.ToString(CultureInfo.InvariantCulture).PadLeft(first.Length - prefix.Length, '0')),
            ]
            : null;

    /// <summary>Every run among some names, longest first, each in numerical order.</summary>
    public static IEnumerable<(string Prefix, string[] Names)> Runs(IEnumerable<string> names) =>
        names
            .Select(name => (Name: name, Parts: Split(name)))
            .Where(entry => entry.Parts is not null)
            .GroupBy(entry => entry.Parts!.Value.Prefix, StringComparer.OrdinalIgnoreCase)
            .Select(run => (run.Key, Names: run.OrderBy(entry => entry.Parts!.Value.Number).Select(entry => entry.Name).ToArray()))
            .OrderByDescending(run => run.Names.Length);

    /// <summary>The columns that --replicate-weights means: 'BSW*', BSW1-BSW500, or several of those and plain names with commas.</summary>
    public static string[] Select(string pattern, ColumnNames columns, string? mainWeight)
    {
        IEnumerable<string> others = columns.All.Where(name => !name.Equals(mainWeight, StringComparison.OrdinalIgnoreCase));
        string[] chosen =
        [
            .. pattern
                .Split(',', StringSplitOptions.TrimEntries)
                .SelectMany(item =>
                    item.EndsWith('*') ? StartingWith(item[..^1], others) ?? throw NoMatch(item)
                    : columns.Has(item) ? [item]
                    : item.Split('-', StringSplitOptions.TrimEntries) is [var first, var last] && Range(first, last) is { } range ? range
                    : throw NoMatch(item)
                ),
        ];
        return chosen.Contains(mainWeight, StringComparer.OrdinalIgnoreCase)
                ? throw new InputException(
                    $"--replicate-weights {pattern} includes the main weight {mainWeight}. Name only the replicates."
                )
            : chosen.Distinct().Count() == chosen.Length ? chosen
            : throw new InputException($"--replicate-weights {pattern} names a column twice. Name each once.");

        InputException NoMatch(string item) =>
            new(
                $"--replicate-weights '{item}' matches no columns of {columns.File}. "
                    + (
                        Runs(others).FirstOrDefault() is (var prefix, [_, _, ..] names)
                            ? $"Did you mean '{prefix}*' ({names[0]} to {names[^1]})?"
                            : "It has no numbered columns; if the weights are in another file, add --replicate-file and --key."
                    )
            );
    }

    private static string[]? StartingWith(string prefix, IEnumerable<string> names) =>
        Runs(
                names.Where(name =>
                    name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase)
                    && name.Length > prefix.Length
                    && !name.AsSpan(prefix.Length).ContainsAnyExceptInRange('0', '9')
                )
            )
            .FirstOrDefault()
            .Names;
}
