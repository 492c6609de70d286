using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Inference.Results;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.Tests;

/// <summary>The folded results of a replicate job: for each replicate its status, and then the model's numbers.</summary>
internal sealed class ReplicateResults
{
    private readonly double[] values;
    private readonly int width;

    public ReplicateResults(double[] values, int replicates, int width, Replication design, List<string> warnings)
    {
        (this.values, this.width) = (values, width);
        var statuses = new ReplicateStatus[replicates];
        for (int replicate = 0; replicate < replicates; replicate++)
        {
            statuses[replicate] = (ReplicateStatus)double.ConvertToIntegerNative<int>(values[replicate * width]);
        }

        Summary = new ReplicateSummary(design, statuses);
        if (Summary.Failed > 0)
        {
            IEnumerable<string> reasons = Enumerable
                .Range(0, replicates)
                .Where(b => statuses[b].IsFailure())
                .GroupBy(b => statuses[b])
                .Select(group =>
                    $"{group.Key.Describe()} (replicate{(group.Count() > 1 ? "s" : "")} {Words.List(group.Select(b => $"{b + 1}"))})"
                );
            warnings.Add(
                $"{Summary.Failed} of {replicates} replicates could not be computed and were left out: {string.Join("; ", reasons)}."
            );
        }

        if (!design.Type.MimicsSampling)
        {
            warnings.Add(
                "There are no bootstrap tests: jackknife replicates give a variance, but do not mimic a statistic's sampling distribution."
            );
        }
    }

    public ReplicateSummary Summary { get; }

    public int Count => Summary.Statuses.Length;

    public ReadOnlySpan<double> Of(int replicate, int first, int count) => values.AsSpan((replicate * width) + first, count);

    /// <summary>Null for a jackknife.</summary>
    public BootstrapDistribution? Distribution(int position) =>
        Summary.Design.Type.MimicsSampling && Count > 0
            ? new BootstrapDistribution(values, Count, position, width, Summary.Design.StatisticScale)
            : null;

    /// <summary>c Σ (x* − x̂)(x* − x̂)′, with c raised to make up for replicates that gave no estimate; null if under two did.</summary>
    public Spread? Covariance(int first, double[] centre, Func<int, double>? multiplier = null)
    {
        int[] finite = [.. Enumerable.Range(0, Count).Where(replicate => double.IsFinite(values[(replicate * width) + first]))];
        double makeUp = (double)Count / finite.Length;
        return finite.Length < 2 ? null : Spread.Of(centre.Length, finite.Length, (i, deviation) =>
            {
                ReadOnlySpan<double> estimate = Of(finite[i], first, centre.Length);
                (double root, double times) = (Math.Sqrt(Summary.Design.ScaleOf(finite[i]) * makeUp), multiplier?.Invoke(finite[i]) ?? 1);
                for (int j = 0; j < deviation.Length; j++)
                {
                    deviation[j] = root * ((estimate[j] * times) - centre[j]);
                }
            });
    }
}
