namespace DistBootstrap.Stats.Frames.Expressions;

/// <summary>Making lists, and picking from them.</summary>
internal static class Lists
{
    private const int LongestSequence = 1_000_000;

    public static Value Of(ListOf list, Scope scope) =>
        Join([.. list.Items.Select(item => Evaluator.Evaluate(item, scope))], scope) is var joined
        && !(list.IsConcatenation && joined.Varies && scope.HasColumns)
            ? joined
            : throw new InputException($"In R, {list} puts whole columns end to end.", "For a list in each row write [a, b].");

    /// <summary>Joins values, and the items of any that are lists, into one list.</summary>
    public static Value Join(Value[] items, Scope scope)
    {
        items = OnCommonLevels(items, scope);
        Value list = Arithmetic.Blank(
            scope,
            items.Any(item => item.Varies),
            (int)Math.Min(int.MaxValue, items.Sum(item => (long)item.Width))
        );
        for (int row = 0, i = 0; row < (list.Varies ? scope.Rows : 1); row++)
        {
            foreach (Value item in items)
            {
                Array.Copy(item.Data, item.Start(row), list.Data, i, item.Width);
                i += item.Width;
            }
        }

        return list with
        {
            Levels = items[0].Levels,
            IsDate = AreDates(items),
            IsLogical = scope.HasColumns && Array.TrueForAll(items, item => item.IsLogical),
        };
    }

    public static bool AreDates(Value[] values) =>
        Array.Exists(values, value => value.IsDate) && Array.TrueForAll(values, value => value.IsDate || value.IsAbsent);

    public static Value Repeat(Arguments call) =>
        call.Numbers("times") is { Varies: false, Width: 1, Data: [>= 1 and <= Limits.Cells and var times, ..] } && double.IsInteger(times)
            ? Join([.. Enumerable.Repeat(call["x"], (int)times)], call.Scope)
            : throw new InputException($"{call} has no usable count.", $"Give one whole number from 1 to {Limits.Cells}.");

    public static Value Range(Binary range, Scope scope) =>
        (Evaluator.Numeric(range.Left, scope), Evaluator.Numeric(range.Right, scope))
            is ({ Varies: false, Width: 1, Data: [var from, ..] }, { Varies: false, Width: 1, Data: [var to, ..] })
            ? Steps(from, to, to < from ? -1 : 1, range.ToString())
            : throw new InputException(
                $"In an expression, {range} is a range, and needs two fixed numbers.",
                "To cross factors use interaction(), and to multiply use *."
            );

    public static Value Sequence(Arguments call)
    {
        (double from, double to) = (call.Number("from"), call.Number("to"));
        return (call.Has("by"), call.Has("length.out")) switch
        {
            (true, true) => throw call.Mistake("it has both 'by' and 'length.out'.", "Keep one."),
            (_, true) => Value.OfList(Spaced(from, to, call.Whole("length.out", 2, LongestSequence))),
            (true, _) => Steps(from, to, call.Number("by"), call.ToString()),
            _ => Steps(from, to, to < from ? -1 : 1, call.ToString()),
        };
    }

    /// <summary>Evenly, with both ends exact.</summary>
    public static double[] Spaced(double from, double to, int count) =>
        [.. Enumerable.Range(0, count - 1).Select(i => from + (i * ((to - from) / (count - 1)))), to];

    public static Value Pick(Element element, Scope scope)
    {
        Value list = Evaluator.Evaluate(element.List, scope);
        if (scope.HasColumns && list is { Varies: true, Width: 1 })
        {
            throw new InputException(
                $"{element} picks rows from a column, which is not supported.",
                "Blank the other rows, as in mean(ifelse(g == 1, x, NA), na.rm = TRUE)."
            );
        }

        Value positions = Evaluator.Numeric(element.Position, scope);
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
            IsDate = list.IsDate,
        };
    }

    public static Value[] OnCommonLevels(Value[] values, Scope scope)
    {
        if (Array.TrueForAll(values, value => value.Levels is null))
        {
            return values;
        }

        if (Array.Exists(values, value => value is { Levels: null, IsAbsent: false }))
        {
            throw new InputException("Text and numbers are mixed in one list or ifelse().", "Use one kind.");
        }

        string[] levels = [.. values.SelectMany(value => value.Levels ?? []).Distinct().Order(StringComparer.Ordinal)];
        double IndexOf(string level) => Array.BinarySearch(levels, level, StringComparer.Ordinal);
        return
        [
            .. values.Select(value => Evaluator.Recode(value, [.. (value.Levels ?? []).Select(IndexOf)], scope) with { Levels = levels }),
        ];
    }

    // The margin keeps the last step of seq(0, 1, 0.1), which rounding could lose.
    private static Value Steps(double from, double to, double step, string written)
    {
        double Within(double value) => step > 0 ? Math.Min(value, to) : Math.Max(value, to);
        return ((to - from) / step) + 1e-10 is >= 0 and < LongestSequence and var steps
            ? Value.OfList([.. Enumerable.Range(0, (int)steps + 1).Select(i => Within(from + (i * step)))])
            : throw new InputException($"{written} does not end within the limit of {LongestSequence} steps.", "Check its ends and step.");
    }
}
