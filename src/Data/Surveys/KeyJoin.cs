using DistBootstrap.Data.Cells;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Frames.Columns;

namespace DistBootstrap.Data.Surveys;

/// <summary>Matches rows of data with rows of replicate weights. 007, 7 and 7.0 are one key, and a long id keeps every digit.</summary>
internal static class KeyJoin
{
    /// <summary>Each data row's row in the other file, or −1.</summary>
    public static int[] Match(Frame data, Frame replicates, string[] key, string replicateFile, List<string> notes)
    {
        Categories keys = key.Select(name => Categories.Of(Stacked(replicates[name], data[name])))
            .Aggregate((outer, inner) => outer.Cross(inner));
        int[] rowOfKey = [.. Enumerable.Repeat(-1, keys.Count)];
        for (int row = 0; row < replicates.Rows; row++)
        {
            int code = keys.Codes[row];
            if (code < 0)
            {
                continue;
            }

            if (rowOfKey[code] >= 0)
            {
                throw new InputException(
                    $"{replicates.Place(row)} repeats the key {Spell(replicates, row, key)} of {replicates.Place(rowOfKey[code])}.",
                    "Each key needs one row of weights: remove the repeat, or add a column to --key."
                );
            }

            rowOfKey[code] = row;
        }

        int[] matched = Array.ConvertAll(keys.Codes[replicates.Rows..], code => code < 0 ? -1 : rowOfKey[code]);
        var taken = new bool[replicates.Rows];
        int shared = 0;
        foreach (int row in matched)
        {
            if (row >= 0)
            {
                shared += taken[row] ? 1 : 0;
                taken[row] = true;
            }
        }

        if (shared > 0)
        {
            notes.Add(
                $"The key repeats in {Words.Count(shared, "row")} of the data, so rows share their replicate weights from {replicateFile}."
            );
        }

        return matched;
    }

    public static Problem Unmatched(Frame data, int row, string[] key, string replicateFile) =>
        new(
            $"{data.Place(row)}: the key {Spell(data, row, key)} has no row in {replicateFile}.",
            "Check --key and that the files belong together, or leave such rows out with --where."
        );

    private static string Spell(Frame frame, int row, string[] key) =>
        string.Join(", ", key.Select(name => $"{name} = {frame[name].Code(frame[name].Values[row])}"));

    private static double[] Stacked(Column first, Column second)
    {
        if (!first.IsText && !second.IsText)
        {
            return [.. first.Values, .. second.Values];
        }

        Dictionary<string, double> codes = [];
        double Code(Column column, double value)
        {
            if (double.IsNaN(value))
            {
                return value;
            }

            string text = Canonical(column.Code(value));
            return codes.TryAdd(text, codes.Count) ? codes.Count - 1 : codes[text];
        }

        return [.. first.Values.Select(value => Code(first, value)), .. second.Values.Select(value => Code(second, value))];
    }

    private static string Canonical(string text)
    {
        if (text.All(char.IsAsciiDigit))
        {
            return text.TrimStart('0');
        }

        if (NumberStyle.Parse(text, '.') is { } number && double.IsInteger(number) && !text.Contains(' ', StringComparison.Ordinal))
        {
            return Words.Plain($"{number:F0}").TrimStart('0');
        }

        return text;
    }
}
