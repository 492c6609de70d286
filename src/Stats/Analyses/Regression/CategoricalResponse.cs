using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Frames.Expressions;
using DistBootstrap.Stats.Inference.Predictors;

namespace DistBootstrap.Stats.Analyses.Regression;

/// <summary>A response of several categories.</summary>
/// <param name="Levels">Those in the rows used, in order.</param>
/// <param name="Codes">Which each row has.</param>
/// <param name="Totals">Each one's weight, which is positive.</param>
internal sealed record CategoricalResponse(string[] Levels, int[] Codes, double[] Totals)
{
    public static CategoricalResponse Of(ModelRows rows)
    {
        Syntax response = rows.Bound.Response.Syntax;
        (string[] levels, int[] codes) = rows.Bound.Response.Levels();
        if (levels.Length < 2)
        {
            throw new InputException(
                $"The response {response} has one value in all the rows used, so there is nothing to model.",
                $"Check it and {RowOptions.Where}.",
                SampleFault.TooFewCategories
            );
        }

        double[] totals = rows.Sample.TotalsBy(codes, levels.Length);
        return Array.FindIndex(totals, total => !(total > 0)) is >= 0 and var empty
            ? throw new InputException(
                $"The rows where the response {response} is '{levels[empty]}' have no weight.",
                $"Leave them out with {RowOptions.Where}.",
                SampleFault.TooFewCategories
            )
            : new CategoricalResponse(levels, codes, totals);
    }

    public void RefuseTooMany(long coefficients, Syntax response)
    {
        if (coefficients > Limits.Coefficients)
        {
            throw new InputException(
                $"The {Words.Count(Levels.Length, "value")} of the response {response} need {Words.Count(coefficients, "coefficient")}, "
                    + $"past the limit of {Limits.Coefficients}.",
                "Group them, as with cut(), or use fewer terms."
            );
        }
    }

    /// <summary>The distinct rows, category by category.</summary>
    public RowPatterns Patterns(BoundVariables bound, params double[][] others) =>
        bound.Patterns([Array.ConvertAll(Codes, code => (double)code), .. others]).SortedBy(Codes);
}
