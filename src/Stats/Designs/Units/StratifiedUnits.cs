using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Designs.Replicates;

namespace DistBootstrap.Stats.Designs.Units;

/// <summary>
/// Clusters in strata: V = Σ (1 − π) n/(n − 1) (t − t̄)², where a cluster outside the domain has t = 0. A later stage's clusters are
/// units too, whose totals are scaled by the root of the probability of all that holds them.
/// </summary>
internal sealed class StratifiedUnits : SamplingUnits
{
    private readonly Stratum[] strata;
    private readonly double[] roots;

    private StratifiedUnits(Membership[] stages, double[] shares, Stratum[] strata, double[] roots)
        : base(stages, shares)
    {
        (this.strata, this.roots) = (strata, roots);
        Deviations = shares.Length + strata.Count(stratum => stratum.RootOfOthers > 0);
    }

    public override int Deviations { get; }

    /// <summary>The units of a design that replicates were generated from.</summary>
    public static SamplingUnits Of(Weighting sample, GeneratedDesign design)
    {
        (List<Membership> stages, List<double> shares, List<Stratum> strata, List<double> roots) = ([], [], [], []);
        double[] carried = [];
        foreach ((int k, Stratification stage) in design.Stages.Index())
        {
            bool[] isReached = design.Reached(k, sample);
            int[] unitOf = [.. isReached.Select(_ => -1)];
            double[] scales = k == 0 ? [.. isReached.Select(_ => 1.0)] : Array.ConvertAll(stage.Parents, parent => carried[parent]);
            carried = new double[unitOf.Length];
            foreach ((int h, int first, int n) in stage.Runs())
            {
                (int before, double others, double correction) = (shares.Count, 0, n / Math.Max(1.0, n - 1));
                for (int cluster = first; cluster < first + n; cluster++)
                {
                    carried[cluster] = scales[cluster] * Math.Sqrt(stage.Probability(h, cluster));
                    double share = 1 - design.Inclusion?[cluster] ?? stage.Share(h, cluster);
                    if (isReached[cluster] && scales[cluster] > 0 && (design.Inclusion is null ? stage.Varies(h) : share > 0))
                    {
                        unitOf[cluster] = shares.Count;
                        shares.Add(share);
                        roots.Add(Math.Sqrt(share * correction));
                    }
                    else
                    {
                        others += share;
                    }
                }

                if (shares.Count > before)
                {
                    strata.Add(new Stratum(shares.Count - before, n == 1 ? 0 : 1.0 / n, Math.Sqrt(others * correction)));
                }
            }

            int[] clusters = design.ClustersOf(k, sample.Sources);
            stages.Add(
                new Membership(
                    Array.ConvertAll(clusters, own => unitOf[own]),
                    k == 0 ? null : Array.ConvertAll(clusters, own => scales[own])
                )
            );
        }

        return design.Inclusion is null
            ? new StratifiedUnits([.. stages], [.. shares], [.. strata], [.. roots])
            : new PoissonUnits(stages[0].UnitOfRow, [.. shares]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override unsafe void Deviate<T>(T* totals, T* deviations)
    {
        int next = 0;
        foreach ((int units, double overClusters, double rootOfOthers) in strata)
        {
            T sum = default;
            for (int unit = 0; unit < units; unit++)
            {
                sum += totals[unit];
            }

            T mean = sum * overClusters;
            for (int unit = 0; unit < units; unit++)
            {
                *deviations++ = (*totals++ - mean) * roots[next++];
            }

            // The clusters outside the domain all deviate by the mean, so one number serves them.
            if (rootOfOthers > 0)
            {
                *deviations++ = mean * rootOfOthers;
            }
        }
    }

    /// <param name="Units">Its clusters in the domain.</param>
    /// <param name="OverClusters">1/n, or 0 for a lonely cluster, which is measured from zero.</param>
    /// <param name="RootOfOthers">The root of Σ (1 − π) n/(n − 1) over the rest.</param>
    private readonly record struct Stratum(int Units, double OverClusters, double RootOfOthers);
}
