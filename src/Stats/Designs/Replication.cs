using DistBootstrap.Stats.Designs.Replicates;

namespace DistBootstrap.Stats.Designs;

/// <summary>The replicates of a design, however they came.</summary>
/// <param name="Type">Their kind.</param>
/// <param name="Count">B.</param>
/// <param name="Scales">c: one number, or one a replicate.</param>
/// <param name="Df">ν.</param>
/// <param name="Source">Their numbers.</param>
internal sealed record Replication(ReplicateType Type, int Count, double[] Scales, double Df, ReplicateSource Source)
{
    /// <summary>Null for supplied weights.</summary>
    public GeneratedDesign? Generated { get; init; }

    /// <summary>c·B, which puts a replicate statistic on the scale of the observed one.</summary>
    public double StatisticScale => Scales[0] * Count;

    public string Describe(bool areFactors)
    {
        if (Generated is not { } design)
        {
            return Words.Plain($"{Count:N0} supplied {Type.Name} replicate {(areFactors ? "factors" : "weights")}");
        }

        string replicates = Words.Count(Count, design.IsPoisson ? "Poisson bootstrap replicate" : "Rao-Wu bootstrap replicate");
        string units = design.RowsAreClusters
            ? $"{Words.Count(design.Clusters, "row")} as clusters"
            : Words.Count(design.Clusters, "cluster");
        return $"{replicates} of {units} in {Words.Count(design.Strata, "stratum", "strata")}"
            + (design.HasFpc ? ", with a finite population correction" : "");
    }

    public double ScaleOf(int replicate) => Scales[Scales.Length == 1 ? 0 : replicate];
}

internal sealed record GeneratedDesign(int Strata, int Clusters, bool RowsAreClusters, bool HasFpc, bool IsPoisson, long Seed);
