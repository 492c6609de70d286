namespace DistBootstrap.Stats.Analyses.Glm;

/// <summary>Each row's loss, score and curvature at a point that all replicates share.</summary>
internal sealed record RowTerms(double[] Loss, double[] Score, double[] Curvature)
{
    public static RowTerms Read(BinaryReader reader) =>
        new(reader.ReadArray<double>(), reader.ReadArray<double>(), reader.ReadArray<double>());

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(Loss);
        writer.WriteArray(Score);
        writer.WriteArray(Curvature);
    }
}
