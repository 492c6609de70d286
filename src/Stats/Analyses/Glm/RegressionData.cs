using DistBootstrap.Stats.Analyses.Glm.Families;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Frames.Expressions;
using DistBootstrap.Stats.Frames.Formulas;
using DistBootstrap.Stats.Numerics.Matrices;
using DistBootstrap.Stats.Studies;

namespace DistBootstrap.Stats.Analyses.Glm;

/// <summary>The rows of a regression, with all weights divided by the constant that makes the main ones sum to n.</summary>
internal sealed class RegressionData
{
    /// <param name="formula">The model.</param>
    /// <param name="family">Decides which responses are allowed.</param>
    /// <param name="bound">The response, the offsets and the variables of the terms, on the rows used.</param>
    /// <param name="sample">Their weights.</param>
    /// <param name="place">Names one of those rows.</param>
    public RegressionData(Formula formula, Family family, BoundVariables bound, Sample sample, Func<int, string> place)
    {
        Sample = sample;
        double scale = sample.Rows / Vectors.Sum(sample.Weights);
        Vectors.Scale(Weights = [.. sample.Weights], scale);
        Vectors.Scale(Multipliers = [.. sample.Multipliers], scale);
        Offset = new double[sample.Rows];
        foreach (ModelVariable offset in bound.Offsets)
        {
            Vectors.AddScaled(
                Offset,
                1,
                offset.IsFactor
                    ? throw new InputException($"offset({offset.Syntax}) must be a number, not a category.")
                    : offset.Column.Values
            );
        }

        Columns = ModelMatrix.Build(formula, bound.Terms, sample.Rows);
        Variables = [.. bound.Terms.Values.Select(variable => variable.Column.Values)];
        Response = family.IsBinomial ? Binary(bound.Response) : Measured(bound.Response, family, place);
        if (
            !Enumerable.Range(0, sample.Rows).Where(row => Weights[row] > 0).Select(row => Response[row]).Distinct().Skip(1).Any()
            && (family.IsBinomial || Vectors.Dot(Weights, Response) == 0)
        )
        {
            throw new InputException(
                $"The response {formula.Response} has one value in all the rows used, so there is nothing to model. Check it and --where."
            )
            {
                Fault = SampleFault.TooFewCategories,
            };
        }
    }

    public Sample Sample { get; }

    public double[] Weights { get; }

    public double[] Multipliers { get; }

    /// <summary>±1 for a binomial.</summary>
    public double[] Response { get; }

    public double[] Offset { get; }

    public IReadOnlyList<ModelColumn> Columns { get; }

    /// <summary>What the columns are made from.</summary>
    public IReadOnlyList<double[]> Variables { get; }

    /// <summary>For a binomial, the value of the response that counts as 1.</summary>
    public string? Event { get; private set; }

    private static double[] Measured(ModelVariable response, Family family, Func<int, string> place)
    {
        Column column = response.Column;
        if (column.IsText || (response.IsFactor && response.Syntax is Call { Function: not "I" }))
        {
            throw new InputException(
                $"The response {response.Syntax} is a category, and the {family.Name} family needs a number. "
                    + "For two categories use --family binomial; for more, the table command."
            );
        }

        int bad = family.Name == "gaussian" ? -1 : Array.FindIndex(column.Values, y => y < 0 || (y == 0 && family.Name == "gamma"));
        return bad < 0
            ? column.Values
            : throw new InputException(
                $"{place(bad)}: the response {response.Syntax} is {column.Code(column.Values[bad])}, and the {family.Name} family needs "
                    + $"{(family.Name == "gamma" ? "positive values" : "zero or more")}. If it is a code for missing, declare it with --missing."
            )
            {
                Fault = SampleFault.InvalidValue,
            };
    }

    private double[] Binary(ModelVariable response)
    {
        (string[] levels, int[] codes) = response.Levels();
        if (levels.Length > 2)
        {
            throw new InputException(
                $"The response {response.Syntax} has {Words.Count(levels.Length, "value")} ({Words.List(levels)}), and the binomial family "
                    + $"needs two. Choose the event, as in I({response.Syntax} == {(response.Column.IsText ? $"'{levels[^1]}'" : response.Column.Code(response.Column.Values.Max()))}), "
                    + "or declare missing codes with --missing."
            );
        }

        Event = levels[^1];
        return Array.ConvertAll(codes, code => code == 1 ? 1.0 : -1);
    }
}

/// <summary>A formula's variables, bound to the same rows.</summary>
internal sealed record BoundVariables(ModelVariable Response, ModelVariable[] Offsets, Dictionary<int, ModelVariable> Terms)
{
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

    public BoundVariables Take(int[] rows)
    {
        ModelVariable Kept(ModelVariable variable) => variable with { Column = variable.Column.Take(rows) };
        return new(Kept(Response), Array.ConvertAll(Offsets, Kept), Terms.ToDictionary(term => term.Key, term => Kept(term.Value)));
    }
}
