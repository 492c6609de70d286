using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Frames.Expressions;

namespace DistBootstrap.Stats.Designs;

/// <summary>The weights of the rows that an analysis uses. Row i's replicate weight is Multipliers[i] times the number of Sources[i].</summary>
internal sealed record Sample(double[] Weights, int[] Sources, double[] Multipliers, Replication Replication)
{
    public int Rows => Weights.Length;

    /// <summary>Forms the replicates on the whole survey, and only then keeps the given rows.</summary>
    public static Sample Of(Survey survey, DesignRequest design, int[] rows, List<string> warnings)
    {
        double[] weights = MainWeights(survey.Frame, design.Weight, rows, warnings);
        Sample sample = survey.Supplied is { } supplied
            ? SuppliedDesign.Attach(supplied, design, rows, weights, warnings)
            : ClusterDesign.Attach(survey.Frame, design with { Seed = survey.Seed ?? design.Seed }, rows, weights, warnings);
        return design.Df is { } df ? sample with { Replication = sample.Replication with { Df = df } } : sample;
    }

    public static double[] Numbers(Frame frame, string name, string flag) =>
        frame[name] is { IsText: false } column
            ? column.Values
            : throw new InputException($"{flag} {name} holds text, where numbers are needed. Name a numeric column.");

    private static double[] MainWeights(Frame frame, string? name, int[] rows, List<string> warnings)
    {
        var weights = new double[rows.Length];
        if (name is null)
        {
            Array.Fill(weights, 1);
            return weights;
        }

        double[] column = Numbers(frame, name, "--weight");
        int zeros = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            weights[i] = column[rows[i]];
            zeros += weights[i] == 0 ? 1 : 0;
            if (weights[i] is not (>= 0 and < 1e100))
            {
                throw new InputException(
                    double.IsNaN(weights[i])
                        ? $"{frame.Place(rows[i])}: the weight {name} is missing. Correct it, or leave such rows out with --where 'not missing({name})'."
                        : Words.Plain(
                            $"{frame.Place(rows[i])}: the weight {name} is {weights[i]}. A main weight must be zero or positive; correct it."
                        )
                )
                {
                    Fault = SampleFault.InvalidValue,
                };
            }
        }

        if (zeros == rows.Length)
        {
            throw new InputException($"The weight {name} is zero in every row used. Check --weight and --where.")
            {
                Fault = SampleFault.NoRows,
            };
        }

        if (zeros > 0)
        {
            warnings.Add($"{name} is zero in {Words.Count(zeros, "row")}. They count in n, and so in the naive tests, but in no estimate.");
        }

        return weights;
    }
}
