namespace DistBootstrap.Stats.Analyses.Estimate;

/// <summary>A variable's weighted distribution function.</summary>
internal sealed class Distribution
{
    /// <summary>Rounding must not decide whether equal weights reach a half exactly.</summary>
    private const double Tie = 1e-12;

    private readonly double[] values;
    private readonly double[] cumulative;

    private Distribution(int[] ascendingRows, double[] x, double[] weights)
    {
        values = Array.ConvertAll(ascendingRows, row => x[row]);
        cumulative = new double[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            cumulative[i] = (i == 0 ? 0 : cumulative[i - 1]) + weights[ascendingRows[i]];
        }
    }

    /// <summary>That of all the rows, and of each domain's.</summary>
    public static (Distribution Whole, Distribution[] ByDomain) Of(Coverage coverage, double[] x)
    {
        double[] weights = coverage.Sample.Weights;
        int[] rows = [.. Enumerable.Range(0, x.Length).Where(row => coverage.DomainOfRow[row] >= 0 && weights[row] > 0)];
        Array.Sort(Array.ConvertAll(rows, row => x[row]), rows);
        ILookup<int, int> byDomain = rows.ToLookup(row => coverage.DomainOfRow[row]);
        return (new(rows, x, weights), [.. coverage.Names.Select((_, domain) => new Distribution([.. byDomain[domain]], x, weights))]);
    }

    /// <summary>The least value with at least this share of the weight at or below it. Null outside 0 to 1, or with no rows.</summary>
    public double? Quantile(double probability)
    {
        if (probability is not (>= 0 and <= 1) || values.Length == 0)
        {
            return null;
        }

        int found = Array.BinarySearch(cumulative, probability * cumulative[^1] * (1 - Tie));
        return values[found >= 0 ? found : ~found];
    }

    /// <summary>The weight of the values above one bound and up to another.</summary>
    public double WeightIn(double low, double high) => WeightUpTo(high) - WeightUpTo(low);

    private double WeightUpTo(double bound) =>
        Array.FindLastIndex(values, value => value <= bound) is >= 0 and var last ? cumulative[last] : 0;
}
