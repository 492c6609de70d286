using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace DistBootstrap.Stats.Inference;

/// <summary>One statistic over the replicates, already multiplied by c·B. NaN marks a replicate that is left out.</summary>
internal sealed class BootstrapDistribution
{
    public BootstrapDistribution(double[] statistics)
    {
        Statistics = statistics;
        Used = CountFrom(double.NegativeInfinity);
        Varies = Array.Exists(statistics, statistic => statistic > 1e-9);
    }

    public double[] Statistics { get; }

    public int Used { get; }

    public bool Varies { get; }

    public double Floor => 1.0 / (Used + 1);

    /// <summary>#{T* ≥ T}. Tables give exact ties, which rounding must not decide.</summary>
    public int CountAtLeast(double observed) => CountFrom((observed * (1 - 1e-10)) - 1e-12);

    public (double P, double Mcse) PValue(double observed)
    {
        double p = (1.0 + CountAtLeast(observed)) / (Used + 1);
        return (p, Math.Sqrt(p * (1 - p) / Used));
    }

    /// <summary>The mean of F_k(k·T*/T), which allows for a variance that was estimated on k degrees of freedom.</summary>
    public (double P, double Mcse) SmoothedPValue(double observed, double k)
    {
        if (observed <= 1e-12)
        {
            return (1, 0);
        }

        (double sum, double squares) = (0, 0);
        foreach (double statistic in Statistics)
        {
            double share = statistic > 0 ? SpecialFunctions.GammaLowerRegularized(k / 2, k * statistic / observed / 2) : 0;
            sum += share;
            squares += share * share;
        }

        double p = sum / Used;
        return (Math.Max(p, Floor), Math.Sqrt(Math.Max(0, (squares / Used) - (p * p)) / Used));
    }

    /// <summary>The ⌈(1 − α)(B + 1)⌉-th smallest statistic; null when there are too few for that.</summary>
    public double? Critical(double alpha)
    {
        int rank = (int)Math.Ceiling(((1 - alpha) * (Used + 1)) - 1e-9);
        return rank > Used ? null : ArrayStatistics.OrderStatisticInplace(Array.FindAll(Statistics, statistic => !double.IsNaN(statistic)), Math.Max(rank, 1));
    }

    private int CountFrom(double bar)
    {
        Vector128<long> counts = default;
        foreach (Vector128<double> pair in MemoryMarshal.Cast<double, Vector128<double>>(Statistics))
        {
            counts -= Vector128.GreaterThanOrEqual(pair, Vector128.Create(bar)).AsInt64();
        }

        return (int)Vector128.Sum(counts) + (Statistics.Length % 2 == 1 && Statistics[^1] >= bar ? 1 : 0);
    }
}
