using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Frames.Expressions;
using DistBootstrap.Stats.Frames.Formulas;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.Predictors;

/// <summary>A formula's variables, bound to the same rows.</summary>
internal sealed record BoundVariables(ModelVariable Response, ModelVariable[] Offsets, Dictionary<int, ModelVariable> Terms)
{
    private const double Largest = 1e50;

    public IEnumerable<ModelVariable> All => [Response, .. Offsets, .. Terms.Values];

    public static BoundVariables Of(Formula formula, Frame frame) =>
        new(
            ModelVariable.Bind(formula.Response!, frame),
            [.. formula.Offsets.Select(offset => ModelVariable.Bind(offset, frame))],
            formula
                .Terms.SelectMany(term => term.Variables)
                .Distinct()
                .ToDictionary(v => v, v => ModelVariable.Bind(formula.Variables[v], frame))
        );

    /// <summary>Binds them to the rows that have every one, and gives those rows.</summary>
    public static (BoundVariables Bound, int[] Rows) OfCompleteRows(Formula formula, Frame frame)
    {
        BoundVariables bound = formula.Option.Blame(() => Of(formula, frame));
        int[] rows = RowChoice.Complete(frame.Rows, [.. bound.All.Select(variable => KeepUndefined(variable, frame))]);
        bound = rows.Length == frame.Rows ? bound : bound.Take(rows);
        foreach (ModelVariable variable in bound.All)
        {
            if (Array.FindIndex(variable.Column.Values, value => Math.Abs(value) > Largest) is >= 0 and var row)
            {
                throw new InputException(
                    $"{frame.Place(rows[row])}: {variable.Syntax} is undefined, infinite or beyond ±1e50.",
                    $"Change the term, or leave such rows out with {RowOptions.Where}.{RowOptions.OrDeclareMissing}",
                    SampleFault.InvalidValue
                );
            }
        }

        return (bound, rows);
    }

    /// <summary>The sum of the offsets.</summary>
    public double[] Offset()
    {
        var sum = new double[Response.Column.Values.Length];
        foreach (ModelVariable offset in Offsets)
        {
            if (offset.IsFactor)
            {
                throw new InputException($"offset({offset.Syntax}) is a category.", "An offset must be a number.");
            }

            Vectors.AddScaled(sum, 1, offset.Column.Values);
        }

        return sum;
    }

    // log(−1) is NaN like a missing value, but dropping its row would be silent. It stays, as infinity, to be refused by name.
    private static Column KeepUndefined(ModelVariable variable, Frame frame)
    {
        double[] values = variable.Column.Values;
        if (variable.Syntax is not Name)
        {
            double[][] inputs = [.. ModelVariable.ColumnsOf(variable.Syntax).Select(name => frame[name].Values)];
            bool LacksInput(int row) => Array.Exists(inputs, input => double.IsNaN(input[row]));
            for (int row = 0; row < values.Length; row++)
            {
                if (double.IsNaN(values[row]) && !LacksInput(row))
                {
                    values[row] = double.PositiveInfinity;
                }
            }
        }

        return variable.Column;
    }

    private BoundVariables Take(int[] rows) =>
        new(
            Response.Take(rows),
            Array.ConvertAll(Offsets, offset => offset.Take(rows)),
            Terms.ToDictionary(term => term.Key, term => term.Value.Take(rows))
        );
}
