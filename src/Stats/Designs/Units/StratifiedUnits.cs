using System.Runtime.CompilerServices;

namespace DistBootstrap.Stats.Designs.Units;

/// <summary>Clusters in strata: V = Σ (1 − f) n/(n − 1) Σ (t − t̄)², where a cluster outside the domain has t = 0.</summary>
internal sealed class StratifiedUnits : SamplingUnits
{
    private readonly Stratum[] strata;

    private StratifiedUnits(int[] ofRow, double[] shares, Stratum[] strata)
        : base(ofRow, shares)
    {
        this.strata = strata;
        Deviations = shares.Length + strata.Count(stratum => stratum.Units < stratum.Clusters);
    }

    public override int Deviations { get; }

    /// <summary>The units of a design that replicates were generated from.</summary>
    public static SamplingUnits Of(Weighting sample, GeneratedDesign design)
    {
        bool[] isReached = sample.ReachedSources();
        var unitOf = new int[isReached.Length];
        List<double> shares = [];
        List<Stratum> strata = [];
        for (int h = 0, first = 0; h < design.Strata; first += design.Layout.Clusters[h++])
        {
            (int n, int before) = (design.Layout.Clusters[h], shares.Count);
            double ofStratum = design.Layout.Varies(h) ? 1 - design.Layout.Fractions[h] : 0;
            for (int cluster = first; cluster < first + n; cluster++)
            {
                double share = 1 - design.Inclusion?[cluster] ?? ofStratum;
                unitOf[cluster] = isReached[cluster] && share > 0 ? shares.Count : -1;
                if (unitOf[cluster] >= 0)
                {
                    shares.Add(share);
                }
            }

            if (shares.Count > before)
            {
                strata.Add(new Stratum(shares.Count - before, n, Math.Sqrt(ofStratum * n / (n - 1))));
            }
        }

        int[] ofRow = Array.ConvertAll(sample.Sources, source => unitOf[source]);
        return design.Inclusion is null ? new StratifiedUnits(ofRow, [.. shares], [.. strata]) : new PoissonUnits(ofRow, [.. shares]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override unsafe void Deviate<T>(T* totals, T* deviations)
    {
        foreach ((int units, int clusters, double root) in strata)
        {
            T sum = default;
            for (int unit = 0; unit < units; unit++)
            {
                sum += totals[unit];
            }

            T mean = sum * (1.0 / clusters);
            for (int unit = 0; unit < units; unit++)
            {
                *deviations++ = (*totals++ - mean) * root;
            }

            // The clusters outside the domain all deviate by the mean, so one number serves them.
            if (units < clusters)
            {
                *deviations++ = mean * (root * Math.Sqrt(clusters - units));
            }
        }
    }

    private readonly record struct Stratum(int Units, int Clusters, double Root);
}
