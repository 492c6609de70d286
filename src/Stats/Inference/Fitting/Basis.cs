using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.Fitting;

/// <summary>Maps an objective's point γ to the model's coefficients θ, and back.</summary>
/// <param name="Contrasts">θ_j is Contrasts[j]·γ.</param>
/// <param name="Coordinates">γ_k is Coordinates[k]·θ.</param>
/// <param name="Mixed">Each axis from this one on is a coefficient as it stands.</param>
internal sealed record Basis(double[][] Contrasts, double[][] Coordinates, int Mixed)
{
    public static Basis Identity(int size)
    {
        double[][] units = [.. Enumerable.Range(0, size).Select(axis => Vectors.Unit(size, axis))];
        return new Basis(units, units, 0);
    }

    public static Basis Read(BinaryReader reader) =>
        new(reader.ReadList(reader.ReadArray<double>), reader.ReadList(reader.ReadArray<double>), reader.ReadInt32());

    public void Write(BinaryWriter writer)
    {
        writer.WriteList(Contrasts, writer.WriteArray);
        writer.WriteList(Coordinates, writer.WriteArray);
        writer.Write(Mixed);
    }

    public double[] Coefficients(ReadOnlySpan<double> point) => Vectors.Apply(Contrasts, point);
}
