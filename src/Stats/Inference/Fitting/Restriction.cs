using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.Fitting;

/// <summary>
/// A rotation of the working basis whose first <see cref="Free"/> axes leave the tested coefficients alone, and whose other
/// axes are the normals that change them. Axis j is the entries from Starts[j] to Starts[j + 1].
/// </summary>
internal sealed record Restriction(int Free, int[] Starts, int[] Positions, double[] Entries)
{
    private static readonly double[] One = [1];

    public int Size => Starts.Length - 1;

    public int Tested => Size - Free;

    public static Restriction None(int size) =>
        new(size, [.. Enumerable.Range(0, size + 1)], [.. Enumerable.Range(0, size)], [.. Enumerable.Repeat(1.0, size)]);

    /// <param name="contrasts">For each tested coefficient, the vector whose product with a point gives it.</param>
    /// <param name="dense">The contrast of a column past these is a unit vector.</param>
    public static Restriction Of(IReadOnlyList<double[]> contrasts, int dense)
    {
        int size = contrasts[0].Length;
        List<double[]> mixed = [];
        List<(int First, double[] Entries)> normals = [];
        foreach (double[] contrast in contrasts)
        {
            int indicator = Array.FindIndex(contrast, dense, entry => entry != 0);
            if (indicator < 0)
            {
                Vectors.Extend(mixed, contrast[..dense], 0);
            }

            normals.Add(indicator < 0 ? (0, mixed[^1]) : (indicator, One));
        }

        // Some unit vector always has a share of at least 1/√d outside the span so far, so one sweep completes the basis.
        int tested = mixed.Count;
        for (int axis = 0; axis < dense && mixed.Count < dense; axis++)
        {
            Vectors.Extend(mixed, Vectors.Unit(dense, axis), 0.5 / Math.Sqrt(dense));
        }

        (int First, double[] Entries)[] axes =
        [
            .. mixed.Skip(tested).Select(entries => (0, entries)),
            .. Enumerable.Range(dense, size - dense).Except(normals.Select(normal => normal.First)).Select(axis => (axis, One)),
            .. normals,
        ];
        (List<int> starts, List<int> positions, List<double> values) = ([0], [], []);
        foreach ((int first, double[] entries) in axes)
        {
            positions.AddRange(Enumerable.Range(first, entries.Length));
            values.AddRange(entries);
            starts.Add(values.Count);
        }

        return new Restriction(size - contrasts.Count, [.. starts], [.. positions], [.. values]);
    }

    public static Restriction Read(BinaryReader reader) =>
        new(reader.ReadInt32(), reader.ReadArray<int>(), reader.ReadArray<int>(), reader.ReadArray<double>());

    public void Write(BinaryWriter writer)
    {
        writer.Write(Free);
        writer.WriteArray(Starts);
        writer.WriteArray(Positions);
        writer.WriteArray(Entries);
    }

    public double[][] Normals()
    {
        var normals = new double[Tested][];
        for (int axis = Free; axis < Size; axis++)
        {
            normals[axis - Free] = new double[Size];
            for (int k = Starts[axis]; k < Starts[axis + 1]; k++)
            {
                normals[axis - Free][Positions[k]] = Entries[k];
            }
        }

        return normals;
    }
}
