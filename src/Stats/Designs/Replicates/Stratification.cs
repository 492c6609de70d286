namespace DistBootstrap.Stats.Designs.Replicates;

/// <summary>Strata of clusters, which are numbered stratum by stratum.</summary>
/// <param name="Clusters">How many each stratum has.</param>
/// <param name="Fractions">Each stratum's sampling fraction.</param>
internal sealed record Stratification(int[] Clusters, double[] Fractions)
{
    public static Stratification Read(BinaryReader reader) => new(reader.ReadArray<int>(), reader.ReadArray<double>());

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(Clusters);
        writer.WriteArray(Fractions);
    }

    /// <summary>False for a stratum that was taken whole, or whose one cluster is taken as certain.</summary>
    public bool Varies(int stratum) => Clusters[stratum] > 1 && Fractions[stratum] < 1;
}
