using MathNet.Numerics.Distributions;

namespace DistBootstrap.Stats.Frames.Expressions;

/// <summary>The functions that every expression may call.</summary>
internal static class Functions
{
    private static readonly string[] Names =
    [
        "log",
        "log2",
        "log10",
        "exp",
        "sqrt",
        "abs",
        "floor",
        "ceiling",
        "round",
        "sin",
        "cos",
        "logistic",
        "logit",
        "pnorm",
        "min",
        "max",
        "sum",
        "rep",
        "ifelse",
        "missing",
        "I",
    ];

    public static Value Call(Call call, Scope scope)
    {
        Value[] arguments = new Value[call.Arguments.Count];
        for (int i = 0; i < arguments.Length; i++)
        {
            arguments[i] = Evaluator.Evaluate(call.Arguments[i], scope);
        }

        Value Numbers(int i) => Evaluator.AsNumbers(arguments[i], call.Arguments[i], scope);

        if (Elementary(call.Function) is { } function)
        {
            Require(call, 1);
            return Arithmetic.Map(Numbers(0), scope, function);
        }

        switch (call.Function)
        {
            case "I":
                Require(call, 1);
                return arguments[0];
            case "missing" or "is.na":
                Require(call, 1);
                return Arithmetic.Map(arguments[0], scope, x => double.IsNaN(x) ? 1 : 0) with { IsLogical = true };
            case "sum":
                Require(call, 1);
                return Sum(Numbers(0), scope);
            case "rep":
                Require(call, 2);
                return
                    Numbers(1) is { Varies: false, Width: 1, Data: [>= 1 and <= Limits.Cells and var times, ..] } && double.IsInteger(times)
                    ? List([.. Enumerable.Repeat(arguments[0], (int)times)], scope)
                    : throw new InputException($"{call} has no usable count.", $"Give one whole number from 1 to {Limits.Cells}.");
            case "min" or "max" or "pmin" or "pmax":
                Require(call, 2);
                return Arithmetic.Combine(Numbers(0), Numbers(1), scope, call.Function.EndsWith('n') ? Math.Min : Math.Max);
            case "ifelse":
                Require(call, 3);
                return Choose(Numbers(0), OnCommonLevels(arguments[1..], scope), scope);
            default:
                return scope.CallOwn(call, arguments)
                    ?? throw new InputException(
                        $"There is no function '{call.Function}'.",
                        Spelling.Suggest(call.Function, [.. scope.OwnFunctions, .. Names], "functions")
                    );
        }
    }

    public static void Require(Call call, int count)
    {
        if (call.Arguments.Count != count)
        {
            throw new InputException(
                $"{call.Function}() takes {Words.Count(count, "argument")}, and {call} gives it {call.Arguments.Count}.",
                "Correct the call."
            );
        }
    }

    /// <summary>Joins values, and the items of any that are lists, into one list.</summary>
    public static Value List(Value[] items, Scope scope)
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
        };
    }

    private static Func<double, double>? Elementary(string name) =>
        name switch
        {
            "log" => Math.Log,
            "log2" => Math.Log2,
            "log10" => Math.Log10,
            "exp" => Math.Exp,
            "sqrt" => Math.Sqrt,
            "abs" => Math.Abs,
            "floor" => Math.Floor,
            "ceiling" => Math.Ceiling,
            "round" => Math.Round,
            "sin" => Math.Sin,
            "cos" => Math.Cos,
            "logistic" or "plogis" => x => 1 / (1 + Math.Exp(-x)),
            "logit" or "qlogis" => p => Math.Log(p / (1 - p)),
            "pnorm" => x => Normal.CDF(0, 1, x),
            _ => null,
        };

    private static Value Sum(Value list, Scope scope)
    {
        Value sums = Arithmetic.Blank(scope, list.Varies, 1);
        for (int row = 0; row < (list.Varies ? scope.Rows : 1); row++)
        {
            sums.Data[row] = 0;
            for (int position = 0; position < list.Width; position++)
            {
                sums.Data[row] += list.At(row, position);
            }
        }

        return sums;
    }

    private static Value Choose(Value condition, Value[] choices, Scope scope)
    {
        Value chosen = Arithmetic.Shaped(scope, condition, choices[0], choices[1]);
        for (int row = 0, i = 0; row < (chosen.Varies ? scope.Rows : 1); row++)
        {
            for (int position = 0; position < chosen.Width; position++)
            {
                double truth = condition.At(row, position);
                chosen.Data[i++] = double.IsNaN(truth) ? truth : choices[truth != 0 ? 0 : 1].At(row, position);
            }
        }

        return chosen with
        {
            Levels = choices[0].Levels,
            IsLogical = choices[0].IsLogical && choices[1].IsLogical,
        };
    }

    private static Value[] OnCommonLevels(Value[] values, Scope scope)
    {
        if (Array.TrueForAll(values, value => value.Levels is null))
        {
            return values;
        }

        if (Array.Exists(values, value => value.Levels is null))
        {
            throw new InputException("Text and numbers are mixed in one list or ifelse().", "Use one kind.");
        }

        string[] levels = [.. values.SelectMany(value => value.Levels!).Distinct().Order(StringComparer.Ordinal)];
        double IndexOf(string level) => Array.BinarySearch(levels, level, StringComparer.Ordinal);
        return [.. values.Select(value => Evaluator.Recode(value, [.. value.Levels!.Select(IndexOf)], scope) with { Levels = levels })];
    }
}
