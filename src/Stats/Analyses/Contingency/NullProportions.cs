using System.Globalization;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Frames.Formulas;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Analyses.Contingency;

/// <summary>The null of a goodness-of-fit test: "0.2,0.3,0.5" in the order of the categories, or "a=1/3,b=2/3" by name.</summary>
internal sealed record NullProportions(Option Option, double[] Values, string[]? Names, double GivenSum)
{
    private const double RoundingAllowed = 0.0021;

    public static bool LooksLike(string text) =>
        text.Contains(',') && text.Split(',').All(item => double.IsFinite(Number(item.Split('=')[^1])));

    /// <summary>An option that takes them, or a model in their place.</summary>
    public static Option<string?> NullOption(string label, Phrase help) =>
        new("null", label, help, null, OptionText.Last) { IsList = true };

    public static NullProportions Parse(string text, Option option)
    {
        InputException Mistake(Phrase cause, string remedy) => new($"{option} \"{text}\": {cause}", remedy);
        List<(string? Name, double Value)> items = [];
        string pending = "";
        foreach (string piece in text.Split(','))
        {
            // A category's name may itself hold commas, so a piece without = waits for the next.
            int equals = piece.LastIndexOf('=');
            if (equals < 0 && text.Contains('='))
            {
                pending += piece + ",";
                continue;
            }

            double value = Number(piece[(equals + 1)..]);
            if (value is not (> 0 and <= 1))
            {
                throw Mistake($"'{piece.Trim()}' is not a proportion above 0 and up to 1.", "Write them as in 0.2,0.3,0.5 or 1/3,2/3.");
            }

            items.Add((equals < 0 ? null : (pending + piece[..equals]).Trim(), value));
            pending = "";
        }

        if (pending != "")
        {
            throw Mistake("only some proportions are named.", "Name every category or none.");
        }

        double[] values = [.. items.Select(item => item.Value)];
        double sum = values.Sum();
        if (Math.Abs(sum - 1) > RoundingAllowed || values.Length < 2)
        {
            throw Mistake(
                $"the proportions sum to {sum:G6}.",
                "Give one for each of two or more categories, summing to 1; fractions such as 1/3 are allowed."
            );
        }

        string[]? names = items[0].Name is null ? null : [.. items.Select(item => item.Name!)];
        if (names?.Distinct().Count() < items.Count)
        {
            throw Mistake("a category is named twice.", "Name each once.");
        }

        Vectors.Scale(values, 1 / sum);
        return new NullProportions(option, values, names, sum);
    }

    /// <summary>The categories in the order of <see cref="Values"/>, and each row's. A named category need not occur.</summary>
    public (string[] Names, int[] Codes) Categories(ModelVariable variable, Remarks remarks)
    {
        (string[] found, int[] codes) = variable.Levels();
        if (Math.Abs(GivenSum - 1) > 1e-9)
        {
            remarks.Warn($"The {Option} proportions sum to {GivenSum:G6}, and were scaled to sum to 1.");
        }

        if (Names is null)
        {
            return found.Length == Values.Length
                ? (found, codes)
                : throw new InputException(
                    $"{Option} has {Values.Length} proportions, and {variable.Column.Name} has "
                        + $"{Words.Count(found.Length, "category", "categories")} in the rows used: {Words.List(found)}.",
                    $"Give one for each in that order, or name them as in {found[0]}=0.2.",
                    found.Length < Values.Length ? SampleFault.TooFewCategories : SampleFault.None
                );
        }

        double[] values = variable.Present().Values;
        int[] positions =
        [
            .. found.Select((name, k) => Math.Max(Array.IndexOf(Names, name), Array.IndexOf(Names, variable.Column.Code(values[k])))),
        ];
        if (Array.IndexOf(positions, -1) is >= 0 and var unnamed)
        {
            throw new InputException(
                $"{Option} gives no proportion for {variable.Column.Name} = {found[unnamed]}.",
                $"Add one, or leave it out with {RowOptions.Where}."
            );
        }

        if (found.Length < Names.Length)
        {
            string absent = Words.List(Names.Where((_, k) => !positions.Contains(k)));
            remarks.Warn($"No row used has {variable.Column.Name} = {absent}, which {Option} names.");
        }

        return (Names, Array.ConvertAll(codes, code => positions[code]));
    }

    public string Statement(string variable, string[] categories) =>
        $"the proportions of {variable} are {Words.List(categories.Zip(Values, (name, value) => Words.Plain($"{value:G4} for {name}")))}";

    private static double Number(string text) =>
        text.Split('/') switch
        {
            [var only] => double.TryParse(only, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN,
            [var top, var bottom] => Number(top) / Number(bottom),
            _ => double.NaN,
        };
}
