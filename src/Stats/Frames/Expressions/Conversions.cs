using System.Globalization;
using DistBootstrap.Stats.Frames.Columns;

namespace DistBootstrap.Stats.Frames.Expressions;

/// <summary>as.numeric() and its kin.</summary>
internal static class Conversions
{
    public static Value ToNumbers(Arguments call)
    {
        Value x = call["x"];
        if (x is { Levels: { } levels, LevelOrder: { } order })
        {
            Dictionary<string, int> positions = order.Index().ToDictionary(level => level.Item, level => level.Index + 1);
            return Evaluator.Recode(x, [.. levels.Select(level => (double)positions[level])], call.Scope);
        }

        if (x.Levels is null)
        {
            if (x is { IsLogical: false, Labels: { } labels } && labels.Keys.Order().Where((code, k) => code != k + 1).Any())
            {
                call.Scope.Note($"{call} gives the file's codes. Of a factor, R gives the positions of its levels.");
            }

            return x with { Labels = null, IsLogical = false, IsDate = false };
        }

        InputException Refuse(string text) =>
            new(
                $"{call}: '{text}' is not a number.",
                $"For the positions of the levels, as R gives for a factor, write as.numeric(factor({call.SyntaxOf("x")}))."
                    + $"{RowOptions.OrDeclareMissing}"
            );
        return ReadText(x, ParseNumber, Refuse, call.Scope);
    }

    public static Value ToLogical(Arguments call) => Arithmetic.Apply("!=", call.Numbers("x"), Value.Of(0), call.Scope);

    public static Value ToText(Arguments call) => Factor.Of(call["x"], call).ToValue() with { LevelOrder = null, Labels = null };

    /// <summary>Reads each level once. One that cannot be read is refused only if a row has it.</summary>
    public static Value ReadText(Value text, Func<string, double?> parse, Func<string, InputException> refuse, Scope scope)
    {
        string[] levels = text.Levels!;
        double?[] parsed = Array.ConvertAll(levels, level => parse(level));
        return Arithmetic.Map(text, scope, level => double.IsNaN(level) ? level : parsed[(int)level] ?? throw refuse(levels[(int)level]));
    }

    private static double? ParseNumber(string text) =>
        bool.TryParse(text, out bool truth) ? (truth ? 1 : 0)
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number) ? number
        : null;
}
