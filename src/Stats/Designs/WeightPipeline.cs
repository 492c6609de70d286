using DistBootstrap.Stats.Frames.Columns;

namespace DistBootstrap.Stats.Designs;

/// <summary>Where replicates come from: an agency's columns, or the file's strata and clusters.</summary>
internal interface IWeightSource
{
    /// <summary>Forms the replicates of every row. A row that has no place in them has the source −1.</summary>
    Weighting Weigh(double[] weights, Remarks remarks);

    /// <summary>Checks the rows that are used, since only those need be sound, and settles what depends on them.</summary>
    Weighting Confine(Weighting domain, int[] rows, Remarks remarks);
}

/// <summary>A step that takes the main and replicate weights of every row, in the domain or not, and gives new ones.</summary>
internal interface IWeightAdjustment
{
    Weighting Apply(Weighting whole, Frame frame, Remarks remarks);
}

/// <summary>For supplied columns that multiply the main weight.</summary>
internal sealed class FactorsToWeights : IWeightAdjustment
{
    public Weighting Apply(Weighting whole, Frame frame, Remarks remarks) => whole with { Multipliers = whole.Weights };
}

/// <summary>The source, then each adjustment, and only then the domain.</summary>
internal static class WeightPipeline
{
    public static Weighting Run(Survey survey, DesignRequest request, int[] rows, Remarks remarks) =>
        Run(survey, request, request.Adjustments, rows, remarks);

    public static Weighting Run(Survey survey, DesignRequest request, IWeightAdjustment[] adjustments, int[] rows, Remarks remarks)
    {
        long seed = survey.Seed ?? request.Values.Get(DesignOptions.Seed);
        IWeightSource source = survey.Supplied is { } supplied
            ? new SuppliedDesign(supplied, request)
            : new ClusterDesign(survey.Frame, request, seed);
        Weighting whole = source.Weigh(MainWeights(survey.Frame, request.Weight), remarks);
        foreach (IWeightAdjustment adjustment in adjustments)
        {
            whole = adjustment.Apply(whole, survey.Frame, remarks);
        }

        Weighting domain = whole.Take(rows);
        CheckMainWeights(domain.Weights, request.Weight, i => survey.Frame.Place(rows[i]), remarks);
        domain = source.Confine(domain, rows, remarks);
        Replication design = domain.Replication;
        return domain with { Replication = design with { Df = request.Df ?? design.Df, DfIsGiven = request.Df is not null, Seed = seed } };
    }

    private static double[] MainWeights(Frame frame, string? name) =>
        name is null ? [.. Enumerable.Repeat(1.0, frame.Rows)] : frame.Numbers(name, DesignOptions.Weight);

    private static void CheckMainWeights(double[] weights, string? name, Func<int, string> place, Remarks remarks)
    {
        int zeros = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            zeros += weights[i] == 0 ? 1 : 0;
            if (weights[i] is not (>= 0 and < 1e100))
            {
                throw Unusable(weights[i], name, place(i));
            }
        }

        if (zeros == weights.Length)
        {
            throw new InputException(
                $"The weight {name} is zero in every row used.",
                $"Check {DesignOptions.Weight} and {RowOptions.Where}.",
                SampleFault.NoRows
            );
        }

        if (zeros > 0)
        {
            remarks.Warn($"{name} is zero in {Words.Count(zeros, "row")}. They count in n, and so in the naive tests, but in no estimate.");
        }
    }

    private static InputException Unusable(double weight, string? name, string place) =>
        double.IsNaN(weight)
            ? new(
                $"{place}: the weight {name} is missing.",
                $"Correct it, or leave such rows out with {RowOptions.Where} 'not missing({name})'.",
                SampleFault.InvalidValue
            )
            : new(
                $"{place}: the weight {name} is {weight}.",
                "A main weight must be zero or positive; correct it.",
                SampleFault.InvalidValue
            );
}
