using System.Globalization;
using DistBootstrap.Stats.Frames.Formulas;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Analyses.Contingency;

/// <summary>The --null of a goodness-of-fit test: "0.2,0.3,0.5" in the order of the categories, or "a=1/3,b=2/3" by name.</summary>
internal sealed record NullProportions(double[] Values, string[]? Names, double GivenSum)
{
    private const double RoundingAllowed = 0.0021;

    public static bool LooksLike(string text) =>
        text.Contains(',') && text.Split(',').All(item => double.IsFinite(Number(item.Split('=')[^1])));

    public static NullProportions Parse(string text)
    {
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
            items.Add(
                value is > 0 and <= 1
                    ? (equals < 0 ? null : (pending + piece[..equals]).Trim(), value)
                    : throw new InputException(
                        $"--null \"{text}\": '{piece.Trim()}' is not a proportion above 0 and up to 1. Write them as in 0.2,0.3,0.5 or 1/3,2/3."
                    )
            );
            pending = "";
        }

        double[] values = [.. items.Select(item => item.Value)];
        double sum = values.Sum();
        string? problem =
            pending != "" ? "name every category or none."
            : Math.Abs(sum - 1) > RoundingAllowed || values.Length < 2
                ? Words.Plain(
                    $"the proportions sum to {sum:G6}. Give one for each of two or more categories, summing to 1; fractions such as 1/3 are allowed."
                )
            : items[0].Name is not null && items.DistinctBy(item => item.Name).Count() < items.Count
                ? "a category is named twice. Name each once."
            : null;
        Vectors.Scale(values, 1 / sum);
        return problem is null
            ? new NullProportions(values, items[0].Name is null ? null : [.. items.Select(item => item.Name!)], sum)
            : throw new InputException($"--null \"{text}\": {problem}");
    }

    /// <summary>The categories in the order of <see cref="Values"/>, and each row's. A named category need not occur.</summary>
    public (string[] Names, int[] Codes) Categories(ModelVariable variable, List<string> warnings)
    {
        (string[] found, int[] codes) = variable.Levels();
        if (Math.Abs(GivenSum - 1) > 1e-9)
        {
            warnings.Add(Words.Plain($"The --null proportions sum to {GivenSum:G6}, and were scaled to sum to 1."));
        }

        if (Names is null)
        {
            return found.Length == Values.Length
                ? (found, codes)
                : throw new InputException(
                    $"--null has {Values.Length} proportions, and {variable.Column.Name} has {Words.Count(found.Length, "category", "categories")} in the rows used: "
                        + $"{Words.List(found)}. Give one for each in that order, or name them as in {found[0]}=0.2."
                )
                {
                    Fault = found.Length < Values.Length ? SampleFault.TooFewCategories : SampleFault.None,
                };
        }

        double[] values = Frames.Columns.Categories.Of(variable.Column.Values).Values;
        int[] positions =
        [
            .. found.Select((name, k) => Math.Max(Array.IndexOf(Names, name), Array.IndexOf(Names, variable.Column.Code(values[k])))),
        ];
        if (Array.IndexOf(positions, -1) is >= 0 and var unnamed)
        {
            throw new InputException(
                $"--null gives no proportion for {variable.Column.Name} = {found[unnamed]}. Add one, or leave it out with --where."
            );
        }

        if (found.Length < Names.Length)
        {
            warnings.Add(
                $"No row used has {variable.Column.Name} = {Words.List(Names.Where((_, k) => !positions.Contains(k)))}, which --null names."
            );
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
