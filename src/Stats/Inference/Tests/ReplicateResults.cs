using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Inference.Jobs;
using DistBootstrap.Stats.Inference.Results;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.Tests;

/// <summary>The folded results of a replicate job. A replicate has, for each model, a status and then that model's numbers.</summary>
/// <param name="values">Replicate by replicate.</param>
/// <param name="job">What gave them.</param>
/// <param name="design">Its replicates.</param>
/// <param name="model">The one of the job's models that positions count from.</param>
internal sealed class ReplicateResults(double[] values, ReplicateJob job, Replication design, int model = 0)
{
    private readonly int width = job.Width;
    private readonly int start = job.Models.Take(model).Sum(earlier => earlier.Width);

    public int Count { get; } = (int)job.Units;

    /// <summary>Counted from this one's own.</summary>
    public ReplicateResults OfModel(int index) => new(values, job, design, model + index);

    public ReplicateStatus StatusOf(int replicate) =>
        (ReplicateStatus)double.ConvertToIntegerNative<int>(values[(replicate * width) + start]);

    /// <summary>Counts the replicates, each under the worst status of any model, and explains those that are left out.</summary>
    public ReplicateSummary Summarise(Remarks remarks)
    {
        var statuses = new ReplicateStatus[Count];
        for (int index = 0; index < job.Models.Length; index++)
        {
            OfModel(index).Worsen(statuses);
        }

        int used = statuses.AsSpan().Count(ReplicateStatus.Computed) + statuses.AsSpan().Count(ReplicateStatus.Boundary);
        if (used < Count)
        {
            remarks.Warn($"{Count - used} of {Count} replicates could not be computed and were left out: {Reasons(statuses)}.");
        }

        double[] scales = design.Scales;
        return new ReplicateSummary(design.Type.Name, used, Count - used, scales.Average(), scales.Length > 1 ? scales : null)
        {
            Statuses = statuses,
        };
    }

    public ReadOnlySpan<double> Of(int replicate, int first, int count) => values.AsSpan((replicate * width) + start + first, count);

    /// <summary>A replicate's status and numbers.</summary>
    public ReadOnlySpan<double> Of(int replicate) => Of(replicate, 0, job.Models[model].Width);

    /// <summary>√c (x* − x̂) for each replicate, as <see cref="Replication.Deviate"/> gives them.</summary>
    public double[] Deviations(Func<int, double> inReplicate, double centre)
    {
        var estimates = new double[Count];
        for (int replicate = 0; replicate < estimates.Length; replicate++)
        {
            estimates[replicate] = inReplicate(replicate);
        }

        design.Deviate(estimates, centre);
        return estimates;
    }

    /// <summary>Null for a jackknife.</summary>
    public BootstrapDistribution? Distribution(int position) =>
        design.Type.MimicsSampling && Count > 0
            ? new BootstrapDistribution(values, Count, start + position, width, design.StatisticScale)
            : null;

    /// <summary>c Σ (x* − x̂)(x* − x̂)′, with c raised to make up for replicates that gave no estimate; null if under two did.</summary>
    public Spread? Covariance(int first, double[] centre, Func<int, double>? multiplier = null)
    {
        int[] finite = [.. Enumerable.Range(0, Count).Where(replicate => double.IsFinite(Of(replicate, first, 1)[0]))];
        double makeUp = (double)Count / finite.Length;
        void Deviate(int i, double[] deviation)
        {
            ReadOnlySpan<double> estimate = Of(finite[i], first, centre.Length);
            double root = Math.Sqrt(design.ScaleOf(finite[i]) * makeUp);
            double times = multiplier?.Invoke(finite[i]) ?? 1;
            for (int j = 0; j < deviation.Length; j++)
            {
                deviation[j] = root * ((estimate[j] * times) - centre[j]);
            }
        }

        return finite.Length < 2 ? null : Spread.Of(centre.Length, finite.Length, Deviate);
    }

    private void Worsen(ReplicateStatus[] statuses)
    {
        (double[] all, int step) = (values, width);
        for (int replicate = 0, at = start; replicate < statuses.Length; replicate++, at += step)
        {
            if (all[at] != (int)ReplicateStatus.Computed)
            {
                statuses[replicate] = (ReplicateStatus)Math.Max((int)statuses[replicate], (int)StatusOf(replicate));
            }
        }
    }

    private static string Reasons(ReplicateStatus[] statuses) =>
        string.Join(
            "; ",
            statuses
                .Index()
                .Where(entry => entry.Item.IsFailure())
                .GroupBy(entry => entry.Item, entry => $"{entry.Index + 1}")
                .Select(group => $"{group.Key.Describe()} (replicate{(group.Count() > 1 ? "s" : "")} {Words.List(group)})")
        );
}
