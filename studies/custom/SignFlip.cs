using DistBootstrap.Stats;

namespace Examples;

/// <summary>Tests that the mean of y is zero, by flipping the signs of the clusters' totals.</summary>
public sealed class SignFlip : ISampleAnalyser
{
    private const int Flips = 399;

    /// <inheritdoc/>
    public SampleFindings Analyse(SurveyData sample, IReadOnlyDictionary<string, object> condition, Random random)
    {
        (double[] y, double[] weights) = (sample.Numbers("y"), sample.Numbers("_weight"));
        double[] totals =
        [
            .. sample.Numbers("_cluster").Index().GroupBy(row => row.Item, (_, rows) => rows.Sum(row => weights[row.Index] * y[row.Index])),
        ];
        double Flipped() => Math.Abs(totals.Sum(total => random.Next(2) == 0 ? total : -total));
        int beyond = Enumerable.Range(0, Flips).Count(_ => Flipped() >= Math.Abs(totals.Sum()));
        return new SampleFindings
        {
            P = { ["sign-flip"] = (1.0 + beyond) / (1 + Flips) },
            Estimate = { ["mean"] = totals.Sum() / weights.Sum() },
        };
    }
}
