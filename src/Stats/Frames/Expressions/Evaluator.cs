using System.Globalization;

namespace DistBootstrap.Stats.Frames.Expressions;

/// <summary>The one expression language of I(), --where and study files, evaluated a column at a time.</summary>
internal static class Evaluator
{
    public static Value Evaluate(Syntax syntax, Scope scope) =>
        syntax switch
        {
            Number number => Value.Of(number.Value),
            Truth truth => Value.Of(truth.Value ? 1 : 0) with { IsLogical = true },
            Quoted quoted => Value.Of(quoted.Text),
            Name name => scope.Look(name.Text),
            Parenthesised group => Evaluate(group.Inner, scope),
            Unary { Operator: "not" } not => Arithmetic.Apply("==", Numeric(not.Operand, scope), Value.Of(0), scope),
            Unary { Operator: "-" or "+" } sign => Arithmetic.Apply(sign.Operator, Value.Of(0), Numeric(sign.Operand, scope), scope),
            Binary { Operator: "in" } test => Membership(test, scope),
            Binary { Operator: "==" or "!=" } test => Equality(test.Operator, test.Left, Evaluate(test.Left, scope), test.Right, scope),
            Binary binary => Arithmetic.Apply(binary.Operator, Numeric(binary.Left, scope), Numeric(binary.Right, scope), scope),
            ListOf list => Functions.List([.. list.Items.Select(item => Evaluate(item, scope))], scope),
            Element element => Pick(element, scope),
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

        if (Array.Find(levels, level => !bool.TryParse(level, out _)) is { } word)
        {
            throw new InputException(
                $"{syntax} is text (such as '{word}'), where a number is needed.",
                "Text can only be compared with ==, != or in."
            );
        }

        return Recode(value, [.. levels.Select(level => bool.Parse(level) ? 1.0 : 0)], scope) with
        {
            IsLogical = true,
        };
    }

    public static Value Recode(Value text, double[] codeOfLevel, Scope scope) =>
        Arithmetic.Map(text, scope, level => double.IsNaN(level) ? level : codeOfLevel[(int)level]);

    private static Value Membership(Binary test, Scope scope)
    {
        Value tested = Evaluate(test.Left, scope);
        IReadOnlyList<Syntax> items = test.Right switch
        {
            ListOf list => list.Items,
            Binary { Operator: ":", Left: Number low, Right: Number high } when high.Value - low.Value is >= 0 and <= 1000 =>
            [
                .. Enumerable.Range(0, (int)(high.Value - low.Value) + 1).Select(step => new Number(low.Value + step)),
            ],
            var only => [only],
        };
        return items
            .Select(item => Equality("==", test.Left, tested, item, scope))
            .Aggregate((a, b) => Arithmetic.Apply("or", a, b, scope));
    }

    private static Value Equality(string symbol, Syntax leftSyntax, Value left, Syntax rightSyntax, Scope scope)
    {
        Value right = Evaluate(rightSyntax, scope);
        if (!left.Varies && right.Varies)
        {
            (left, right, leftSyntax, rightSyntax) = (right, left, rightSyntax, leftSyntax);
        }

        if (left.Varies && right is { Varies: false, Width: 1, IsLogical: false } && (left.Levels ?? right.Levels) is not null)
        {
            return Match(
                symbol,
                leftSyntax,
                left,
                right.Levels?[(int)right.Data[0]] ?? right.Data[0].ToString(CultureInfo.InvariantCulture),
                scope
            );
        }

        if (left.Levels is { } levels && right.Levels is { } others)
        {
            right = Recode(right, [.. others.Select(text => (double)Array.BinarySearch(levels, text, StringComparer.Ordinal))], scope);
            return Arithmetic.Apply(symbol, left, right, scope);
        }

        return Arithmetic.Apply(symbol, AsNumbers(left, leftSyntax, scope), AsNumbers(right, rightSyntax, scope), scope);
    }

    // Text that matches nothing is refused: with != a misspelling would quietly keep every row.
    private static Value Match(string symbol, Syntax syntax, Value column, string text, Scope scope)
    {
        HashSet<double> codes = [.. column.Labels?.Where(label => label.Value == text).Select(label => label.Key) ?? []];
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        if (column.Levels is { } levels)
        {
            codes.UnionWith(Enumerable.Range(0, levels.Length).Where(level => levels[level] == text).Select(level => (double)level));
        }
        else if (codes.Count == 0 && isNumber)
        {
            codes.Add(number);
        }

        if (codes.Count == 0)
        {
            IEnumerable<string> known = [.. column.Levels ?? [], .. column.Labels?.Values ?? []];
            string remedy = known.Any() ? Spelling.Suggest(text, known, "values") : "It holds numbers; for missing ones use missing().";
            throw new InputException($"{syntax} never has the value '{text}'.", remedy);
        }

        return Arithmetic.Map(column, scope, code => double.IsNaN(code) ? code
            : codes.Contains(code) == (symbol == "==") ? 1
            : 0) with
        {
            IsLogical = true,
        };
    }

    private static Value Pick(Element element, Scope scope)
    {
        Value list = Evaluate(element.List, scope);
        Value positions = Numeric(element.Position, scope);
        Value picked = Arithmetic.Blank(scope, list.Varies || positions.Varies, positions.Width);
        int rows = picked.Varies ? scope.Rows : 1;
        for (int row = 0, i = 0; row < rows; row++)
        {
            for (int k = 0; k < picked.Width; k++)
            {
                double position = positions.At(row, k);
                if (!double.IsNaN(position) && !(position >= 1 && position <= list.Width && position == (int)position))
                {
                    throw new InputException(
                        $"{element} asks for position {position} of {list.Width}.",
                        "Positions are whole numbers from 1.",
                        SampleFault.InvalidValue
                    );
                }

                picked.Data[i++] = double.IsNaN(position) ? position : list.At(row, (int)position - 1);
            }
        }

        return picked with
        {
            Levels = list.Levels,
        };
    }
}
