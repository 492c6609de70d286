using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Frames.Expressions;

namespace DistBootstrap.Stats.Frames.Formulas;

/// <summary>A formula's variable bound to data: numbers, or categories with a reference level.</summary>
internal sealed record ModelVariable(Syntax Syntax, Column Column, bool IsFactor, string? Reference = null)
{
    private static readonly Dictionary<double, string> TruthLabels = new() { [0] = "FALSE", [1] = "TRUE" };

    public static ModelVariable Bind(Syntax syntax, Frame frame)
    {
        switch (Unwrap(syntax))
        {
            case (var inner, var reference) when !ReferenceEquals(inner, syntax):
                ModelVariable wrapped = Bind(inner, frame);
                return wrapped with { Syntax = syntax, IsFactor = true, Reference = reference ?? wrapped.Reference };
            case (Name name, _):
                return new ModelVariable(syntax, frame[name.Text], frame[name.Text].IsFactor);
            default:
                Value value = Evaluator.Evaluate(syntax, new FrameScope(frame));
                Column column =
                    value.Width == 1
                        ? value.ToColumn(syntax.ToString(), frame.Rows)
                        : throw new InputException($"{syntax} is a list.", "A model needs one value a row.");
                return new ModelVariable(
                    syntax,
                    value.IsLogical ? column with { ValueLabels = TruthLabels } : column,
                    value.IsLogical || column.IsText
                );
        }
    }

    /// <summary>The columns that it reads.</summary>
    public static IEnumerable<string> ColumnsOf(Syntax syntax) =>
        Unwrap(syntax).Inner is var inner && !ReferenceEquals(inner, syntax) ? ColumnsOf(inner) : syntax.Names();

    /// <summary>The same, as categories where it says that they are.</summary>
    public static IEnumerable<ColumnUse> UsesOf(Syntax syntax, Option option) =>
        ColumnsOf(syntax).Select(name => new ColumnUse(name, option) { IsCategory = !ReferenceEquals(Unwrap(syntax).Inner, syntax) });

    public ModelVariable Take(int[] rows) => this with { Column = Column.Take(rows) };

    /// <summary>The levels present, the reference first.</summary>
    public (string[] Names, int[] Codes) Levels()
    {
        var found = Categories.Of(Column.Values);
        string[] names = [.. found.Values.Select(Column.Show)];
        if (names.Distinct().Count() < names.Length)
        {
            names = [.. found.Values.Select(value => $"{Column.Show(value)} ({Column.Code(value)})")];
        }

        if (Reference is null)
        {
            return (names, found.Codes);
        }

        int first = Array.IndexOf(names, Reference) is >= 0 and var named
            ? named
            : Array.FindIndex(found.Values, v => Column.Code(v) == Reference);
        if (first < 0)
        {
            throw new InputException(
                $"{Syntax}: no row used has the level '{Reference}'.",
                Spelling.Suggest(Reference, names, "levels"),
                SampleFault.TooFewCategories
            );
        }

        int Renumber(int code) => code < first ? code + 1 : code;
        return (
            [names[first], .. names[..first], .. names[(first + 1)..]],
            Array.ConvertAll(found.Codes, code => code == first ? 0 : Renumber(code))
        );
    }

    private static (Syntax Inner, string? Reference) Unwrap(Syntax syntax)
    {
        switch (syntax)
        {
            case Call { Function: "factor" or "as.factor" } factor:
                Functions.Require(factor, 1);
                return (factor.Arguments[0], null);
            case Call { Function: "relevel" } relevel:
                Functions.Require(relevel, 2);
                Syntax level = relevel.Arguments[1] is Binary { Operator: "==", Left: Name { Text: "ref" } } named
                    ? named.Right
                    : relevel.Arguments[1];
                return (relevel.Arguments[0], level is Quoted quoted ? quoted.Text : level.ToString());
            default:
                return (syntax, null);
        }
    }
}
