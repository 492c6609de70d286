namespace DistBootstrap.Stats.Frames.Expressions;

/// <summary>The one expression language of formulas, conditions, definitions and study files, evaluated a column at a time.</summary>
internal static class Evaluator
{
    public static Value Evaluate(Syntax syntax, Scope scope) =>
        syntax switch
        {
            Number number => Value.Of(number.Value),
            Truth truth => Value.Of(truth.Value ? 1 : 0) with { IsLogical = true },
            Absent absent => Value.Of(double.NaN) with { IsLogical = absent.Spelling == "NA" },
            Named named => Evaluate(named.Argument, scope),
            Quoted quoted => Value.Of(quoted.Text),
            Name name => scope.Look(name.Text),
            Parenthesised group => Evaluate(group.Inner, scope),
            Unary { Operator: "not" } not => Arithmetic.Apply("==", Numeric(not.Operand, scope), Value.Of(0), scope),
            Unary { Operator: "-" or "+" } sign => Arithmetic.Apply(sign.Operator, Value.Of(0), Numeric(sign.Operand, scope), scope),
            Binary { Operator: "in" or "%in%" } test => Comparisons.Membership(test, scope),
            Binary { Operator: "==" or "!=" or "<" or "<=" or ">" or ">=" } test => Comparisons.Compare(test, scope),
            Binary { Operator: ":" } range => Lists.Range(range, scope),
            Binary binary => Calculate(binary, scope),
            ListOf list => Lists.Of(list, scope),
            Element element => Lists.Pick(element, scope),
            Call call => Functions.Call(call, scope),
            _ => throw new InputException($"'{syntax}' is a formula, where an expression is needed.", "Remove the ~."),
        };

    /// <summary>Evaluates to numbers. A text column of TRUE and FALSE counts as 1 and 0.</summary>
    public static Value Numeric(Syntax syntax, Scope scope) => AsNumbers(Evaluate(syntax, scope), syntax, scope);

    public static Value AsNumbers(Value value, Syntax syntax, Scope scope)
    {
        if (value.Levels is not { } levels)
        {
            return value;
        }

        if (value.LevelOrder is not null)
        {
            throw new InputException(
                $"{syntax} is a factor, where a number is needed.",
                "For the positions of its levels use as.numeric(), or compare it with ==, != or %in%."
            );
        }

        if (Array.Find(levels, level => !bool.TryParse(level, out _)) is { } word)
        {
            throw new InputException(
                $"{syntax} is text (such as '{word}'), where a number is needed.",
                "Text can only be compared with ==, != or in. If it holds numbers, use as.numeric()."
            );
        }

        return Recode(value, [.. levels.Select(level => bool.Parse(level) ? 1.0 : 0)], scope) with
        {
            IsLogical = true,
        };
    }

    public static Value Recode(Value text, double[] codeOfLevel, Scope scope) =>
        Arithmetic.Map(text, scope, level => double.IsNaN(level) ? level : codeOfLevel[(int)level]);

    private static Value Calculate(Binary binary, Scope scope)
    {
        (Value left, Value right) = (Numeric(binary.Left, scope), Numeric(binary.Right, scope));
        Value result = Arithmetic.Apply(binary.Operator, left, right, scope);
        return binary.Operator is "+" or "-" && left.IsDate != right.IsDate ? result with { IsDate = true } : result;
    }
}
