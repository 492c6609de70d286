using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Numerics.Elementary;

namespace DistBootstrap.Stats.Frames.Expressions;

/// <summary>Operators applied row by row. A missing operand gives a missing result, except where R's logic knows better.</summary>
internal static class Arithmetic
{
    private interface IOperator
    {
        static abstract double Apply(double a, double b);
    }

    public static Value Apply(string symbol, Value left, Value right, Scope scope) =>
        symbol switch
        {
            "+" => Combine<Add>(left, right, scope),
            "-" => Combine<Subtract>(left, right, scope),
            "*" => Combine<Multiply>(left, right, scope),
            "/" => Combine<Divide>(left, right, scope),
            "^" => Combine(left, right, scope, (a, b) => double.IsNaN(a) || double.IsNaN(b) ? double.NaN
                : b == 2 ? a * a
                : Real.Pow(a, b)),
            "%%" => Combine(left, right, scope, (a, b) => a - (Math.Floor(a / b) * b)),
            "%/%" => Combine(left, right, scope, (a, b) => Math.Floor(a / b)),
            "and" => Logical(left, right, scope, (a, b) => a == 0 || b == 0 ? 0 : Known(a, b, true)),
            "or" => Logical(left, right, scope, (a, b) => Math.Abs(a) > 0 || Math.Abs(b) > 0 ? 1 : Known(a, b, false)),
            "==" => Logical(left, right, scope, (a, b) => Known(a, b, a == b)),
            "!=" => Logical(left, right, scope, (a, b) => Known(a, b, a != b)),
            "<" => Logical(left, right, scope, (a, b) => Known(a, b, a < b)),
            "<=" => Logical(left, right, scope, (a, b) => Known(a, b, a <= b)),
            ">" => Logical(left, right, scope, (a, b) => Known(a, b, a > b)),
            ">=" => Logical(left, right, scope, (a, b) => Known(a, b, a >= b)),
            _ => throw new InputException($"'{symbol}' belongs in a formula, not in an expression.", "Remove it."),
        };

    public static Value Map(Value operand, Scope scope, Func<double, double> function)
    {
        Value result = Shaped(scope, operand);
        int rows = result.Varies ? scope.Rows : 1;
        for (int row = 0, i = 0; row < rows; row++)
        {
            for (int position = 0; position < result.Width; position++)
            {
                result.Data[i++] = function(operand.At(row, position));
            }
        }

        return result;
    }

    public static Value Combine(Value left, Value right, Scope scope, Func<double, double, double> function)
    {
        Value result = Shaped(scope, left, right);
        int rows = result.Varies ? scope.Rows : 1;
        for (int row = 0, i = 0; row < rows; row++)
        {
            for (int position = 0; position < result.Width; position++)
            {
                result.Data[i++] = function(left.At(row, position), right.At(row, position));
            }
        }

        return result;
    }

    /// <summary>An unfilled value that varies if any operand does, and is as wide as their lists.</summary>
    public static Value Shaped(Scope scope, params ReadOnlySpan<Value> operands)
    {
        bool varies = false;
        foreach (Value operand in operands)
        {
            varies |= operand.Varies;
        }

        return Blank(scope, varies, WidthOf(operands));
    }

    public static int WidthOf(params ReadOnlySpan<Value> operands)
    {
        int width = 1;
        foreach (Value operand in operands)
        {
            if (operand.Width != 1 && width != 1 && operand.Width != width)
            {
                throw new InputException($"A list of {width} meets a list of {operand.Width}.", "Give them the same length.");
            }

            width = Math.Max(width, operand.Width);
        }

        return width;
    }

    public static Value Blank(Scope scope, bool varies, int width)
    {
        long length = (long)(varies ? scope.Rows : 1) * width;
        return length <= 4L * Limits.Rows
            ? new Value(varies ? scope.Allocate((int)length) : new double[width], varies) { Width = width }
            : throw new InputException(
                $"A list of {width} for each of {scope.Rows} rows is past the limit of {4L * Limits.Rows} numbers.",
                "Shorten it."
            );
    }

    private static double Known(double a, double b, bool truth) =>
        double.IsNaN(a) || double.IsNaN(b) ? double.NaN
        : truth ? 1
        : 0;

    private static Value Logical(Value left, Value right, Scope scope, Func<double, double, double> function) =>
        Combine(left, right, scope, function) with
        {
            IsLogical = true,
        };

    // Simulated populations spend their time in these four, so they skip the delegate.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Value Combine<TOperator>(Value left, Value right, Scope scope)
        where TOperator : struct, IOperator
    {
        if (left.Width > 1 || right.Width > 1)
        {
            return Combine(left, right, scope, TOperator.Apply);
        }

        Value result = Shaped(scope, left, right);
        Span<double> results = result.Data.AsSpan(0, result.Varies ? scope.Rows : 1);
        (double[] a, double[] b) = (left.Data, right.Data);
        (int leftMask, int rightMask) = (left.Varies ? -1 : 0, right.Varies ? -1 : 0);
        for (int row = 0; row < results.Length; row++)
        {
            results[row] = TOperator.Apply(a[row & leftMask], b[row & rightMask]);
        }

        return result;
    }

    private readonly struct Add : IOperator
    {
        public static double Apply(double a, double b) => a + b;
    }

    private readonly struct Subtract : IOperator
    {
        public static double Apply(double a, double b) => a - b;
    }

    private readonly struct Multiply : IOperator
    {
        public static double Apply(double a, double b) => a * b;
    }

    private readonly struct Divide : IOperator
    {
        public static double Apply(double a, double b) => a / b;
    }
}
