using DistBootstrap.Stats.Numerics.Elementary;

namespace DistBootstrap.Stats.Frames.Expressions;

/// <summary>Functions whose value in a row depends on that row alone.</summary>
internal static class RowFunctions
{
    private const int MostDigits = 15;

    public static double Logistic(double x) => 1 / (1 + Real.Exp(-x));

    public static double Logit(double p) => Real.Log(p / (1 - p));

    public static Value Log(Arguments call) =>
        call.Has("base")
            ? Arithmetic.Combine(call.Numbers("x"), call.Numbers("base"), call.Scope, Log)
            : Arithmetic.Map(call.Numbers("x"), call.Scope, Real.Log);

    public static Value Round(Arguments call)
    {
        int digits = call.Whole("digits", -MostDigits, MostDigits);
        return Arithmetic.Map(call.Numbers("x"), call.Scope, digits == 0 ? Math.Round : x => Round(x, digits));
    }

    public static Value Significant(Arguments call)
    {
        int digits = call.Whole("digits", 1, MostDigits, otherwise: 6);
        double Keep(double x)
        {
            int places = digits - 1 - (int)Math.Floor(Real.Log10(Math.Abs(x)));
            return Shift(Math.Round(Shift(x, places)), -places);
        }

        return Arithmetic.Map(call.Numbers("x"), call.Scope, x => double.IsNormal(x) ? Keep(x) : x);
    }

    public static Value Test(Value x, Predicate<double> holds, Scope scope) =>
        Arithmetic.Map(x, scope, entry => holds(entry) ? 1 : 0) with { IsLogical = true };

    public static Value Extreme(Arguments call, Func<double, double, double> pick)
    {
        double PickPresent(double a, double b) =>
            double.IsNaN(a) ? b
            : double.IsNaN(b) ? a
            : pick(a, b);

        Func<double, double, double> combine = call.Flag("na.rm") ? PickPresent : pick;
        Value[] values = Array.ConvertAll(call.Rest, item => Evaluator.AsNumbers(item.Value, item.Syntax, call.Scope));
        return values.Aggregate((a, b) => Arithmetic.Combine(a, b, call.Scope, combine)) with { IsDate = values[0].IsDate };
    }

    public static Value Choose(Arguments call)
    {
        if ((call["yes"].LevelOrder ?? call["no"].LevelOrder) is not null)
        {
            throw call.Mistake("R would give the positions of the factor's levels.", "Put as.character() or as.numeric() round it.");
        }

        (Value condition, Scope scope) = (call.Numbers("test"), call.Scope);
        Value[] choices = Lists.OnCommonLevels([call["yes"], call["no"]], scope);
        if (scope.HasColumns && !condition.Varies && Array.Exists(choices, choice => choice.Varies))
        {
            scope.Note($"{call} is taken row by row. With one condition for all rows, R would give only the first row's value.");
        }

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
            IsDate = Lists.AreDates(choices),
        };
    }

    private static double Log(double x, double radix) =>
        radix switch
        {
            2 => Real.Log2(x),
            10 => Real.Log10(x),
            _ => Real.Log(x) / Real.Log(radix),
        };

    // The nearer candidate as doubles hold them, so 0.15 gives 0.1 as in R, where scaling first would give 0.2.
    private static double Round(double x, int digits)
    {
        double scaled = Shift(x, digits);
        if (!(Math.Abs(scaled) < 1e15))
        {
            return x;
        }

        (double below, double above) = (Shift(Math.Floor(scaled), -digits), Shift(Math.Ceiling(scaled), -digits));
        return x - below < above - x || (x - below == above - x && double.IsEvenInteger(Math.Floor(scaled))) ? below : above;
    }

    // Only positive powers of ten are exact.
    private static double Shift(double x, int places) => places >= 0 ? x * Real.Pow(10, places) : x / Real.Pow(10, -places);
}
