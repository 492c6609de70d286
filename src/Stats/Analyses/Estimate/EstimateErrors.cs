using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Designs.Units;
using DistBootstrap.Stats.Inference.Methods;
using DistBootstrap.Stats.Inference.Results;
using DistBootstrap.Stats.Inference.Tests;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Analyses.Estimate;

/// <summary>The sampling errors of ratios, from the replicates or by linearisation, and what casts doubt on them.</summary>
internal sealed class EstimateErrors(Sums sums, ReplicateResults replicates, TestPlan plan)
{
    /// <summary>The deviations held at once while only their squares are wanted.</summary>
    private const int MostHeld = 1 << 22;

    /// <summary>A design effect below this is rounding.</summary>
    private const double NoVariance = 1e-16;

    private const double SuspectDesignEffect = 0.01;

    private readonly OrderedDictionary<string, List<string>> flagged = [];

    private readonly Lazy<TotalVariance> linearised = new(() =>
        TotalVariance.Of(sums.Sample, [.. Enumerable.Range(0, sums.Sample.Rows)], sums.Sample.Rows, plan.Parallelism)
    );

    public double Alpha => plan.Alpha;

    /// <summary>How many deviations an estimate has.</summary>
    public int Length => sums.IsReplicated ? replicates.Count : linearised.Value.Length;

    /// <summary>For each cell, numbers whose squares sum to its variance. They are NaN if under two replicates reach its domain.</summary>
    public double[][] Deviations(Ratios ratios, int[] cells) =>
        sums.IsReplicated
            ? Array.ConvertAll(cells, cell => replicates.Deviations(InReplicate(ratios, cell), ratios.Value(cell)))
            : [.. linearised.Value.Totals(cells.Length, i => ratios.Influence(cells[i])).Select(total => total.Deviations)];

    /// <summary>Gives each cell's estimate its standard error, design effect, n and degrees of freedom.</summary>
    public IEnumerable<(int Cell, SurveyEstimate Estimate)> Measure(Ratios ratios, Func<int, SurveyEstimate> blank)
    {
        double[] simple = ratios.SimpleVariances();
        foreach (int[] cells in ratios.Cells.Chunk(Math.Max(1, MostHeld / Math.Max(Length, sums.IsReplicated ? 1 : sums.Sample.Rows))))
        {
            foreach ((int cell, double[] deviations) in cells.Zip(Deviations(ratios, cells)))
            {
                SurveyEstimate estimate = blank(cell) with
                {
                    N = ratios.Coverage.Counts[cell / ratios.Levels],
                    Df = ratios.Coverage.Df[cell / ratios.Levels],
                    InReplicate = sums.IsReplicated ? InReplicate(ratios, cell) : null,
                };
                yield return (cell, WithVariance(estimate, Vectors.Dot(deviations, deviations), simple[cell], ratios.Below is null));
            }
        }
    }

    public void Flag(SurveyEstimate estimate, string doubt)
    {
        flagged.TryAdd(doubt, []);
        flagged[doubt].Add(estimate.Name);
    }

    /// <summary>One warning for each doubt, with the estimates that it concerns.</summary>
    public void Warn(Remarks remarks)
    {
        foreach ((string doubt, List<string> names) in flagged)
        {
            remarks.Warn($"{doubt}: {Words.List(names)}.");
        }
    }

    private Func<int, double> InReplicate(Ratios ratios, int cell) =>
        replicate => ratios.Value(cell, replicates.Of(replicate)) is var value && double.IsFinite(value) ? value : double.NaN;

    private SurveyEstimate WithVariance(SurveyEstimate estimate, double variance, double simple, bool isTotal)
    {
        // A constant's total still varies with the domain's size.
        double scale = simple > 0 ? simple : isTotal ? 1e-6 * estimate.Estimate * estimate.Estimate : double.PositiveInfinity;
        variance = variance < NoVariance * scale ? 0 : variance;
        if (double.IsNaN(variance) || (estimate.Df == 0 && variance == 0 && !isTotal))
        {
            Flag(estimate, "There is no standard error where a domain lies within one cluster, or under two replicates reach it");
            return estimate;
        }

        double? effect = simple > 0 && double.IsFinite(simple) ? variance / simple : null;
        if (estimate.Df == 0)
        {
            Flag(estimate, "There is no interval where a domain has no design degrees of freedom, as with one cluster in each stratum");
        }
        else if (effect < SuspectDesignEffect)
        {
            Flag(
                estimate,
                "There is almost no variance, which is right if the weights fix the estimate, and wrong if one cluster holds the domain"
            );
        }

        bool IsMissed(int b) => !replicates.StatusOf(b).IsFailure() && double.IsNaN(estimate.InReplicate!(b));
        if (sums.IsReplicated && Enumerable.Range(0, replicates.Count).Any(IsMissed))
        {
            Flag(estimate, "Some replicates give the domain no weight and were left out, so the standard error is rough");
        }

        return estimate with { Se = Math.Sqrt(variance), DesignEffect = effect };
    }
}
