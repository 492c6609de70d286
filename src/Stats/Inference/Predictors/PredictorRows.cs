using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.Predictors;

/// <summary>
/// A model's distinct rows in the working basis, laid out for the kernels. The first <see cref="Dense"/> columns are stored
/// in blocks of rows, column after column. The rest are indicators, and each row lists the ones that it has.
/// </summary>
internal sealed record PredictorRows(int Count, int Dense, int Size, double[] Columns, int[] IndicatorStarts, int[] Indicators)
{
    /// <summary>Few enough rows that a block's working arrays stay in the first-level cache.</summary>
    public const int Block = 128;

    public static int Padded(int rows) => (rows + Block - 1) / Block * Block;

    public static PredictorRows Of(IReadOnlyList<double[]> dense, int count, int size, int[] indicatorStarts, int[] indicators)
    {
        // Kernels take columns eight at a time, and discard what they read past the last.
        long length = ((long)Padded(count) * dense.Count) + (8 * Block);
        double[] columns =
            length <= Array.MaxLength
                ? new double[length]
                : throw new InputException(
                    $"{Words.Count(count, "distinct row")} of {dense.Count} numeric columns pass the limit of 2 billion numbers.",
                    "Use fewer terms or rows."
                );
        for (int j = 0; j < dense.Count; j++)
        {
            for (int first = 0; first < count; first += Block)
            {
                dense[j].AsSpan(first, Math.Min(Block, count - first)).CopyTo(columns.AsSpan((first * dense.Count) + (j * Block)));
            }
        }

        return new PredictorRows(count, dense.Count, size, columns, indicatorStarts, indicators);
    }

    public static PredictorRows Read(BinaryReader reader) =>
        new(
            reader.ReadInt32(),
            reader.ReadInt32(),
            reader.ReadInt32(),
            reader.ReadArray<double>(),
            reader.ReadArray<int>(),
            reader.ReadArray<int>()
        );

    public void Write(BinaryWriter writer)
    {
        writer.Write(Count);
        writer.Write(Dense);
        writer.Write(Size);
        writer.WriteArray(Columns);
        writer.WriteArray(IndicatorStarts);
        writer.WriteArray(Indicators);
    }

    /// <summary>A number for each row, and zeros to the end of the last block.</summary>
    public static double[] Pad(double[] values)
    {
        Array.Resize(ref values, Padded(values.Length));
        return values;
    }

    public double[] Column(int column)
    {
        var values = new double[Count];
        for (int row = 0; row < Count; row++)
        {
            values[row] = At(row, column);
        }

        return values;
    }

    public PredictorRows WithoutFirstColumn() =>
        Of([.. Enumerable.Range(1, Dense - 1).Select(Column)], Count, Size - 1, IndicatorStarts, Array.ConvertAll(Indicators, j => j - 1));

    public double At(int row, int column)
    {
        if (column < Dense)
        {
            return Columns[((row - (row % Block)) * Dense) + (column * Block) + (row % Block)];
        }

        return IndicatorsOf(row).Contains(column) ? 1 : 0;
    }

    /// <summary>Each row's dot product with a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Times(double[] vector)
    {
        var products = new double[Count];
        for (int first = 0; first < Count; first += Block)
        {
            Span<double> block = products.AsSpan(first, Math.Min(Block, Count - first));
            for (int j = 0; j < Dense; j++)
            {
                Vectors.AddScaled(block, vector[j], Columns.AsSpan((first * Dense) + (j * Block), Block));
            }
        }

        for (int row = 0; Size > Dense && row < Count; row++)
        {
            foreach (int indicator in IndicatorsOf(row))
            {
                products[row] += vector[indicator];
            }
        }

        return products;
    }

    /// <summary>sum += factor·row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(Span<double> sum, int row, double factor)
    {
        for (int j = 0, at = ((row - (row % Block)) * Dense) + (row % Block); j < Dense; j++, at += Block)
        {
            sum[j] += factor * Columns[at];
        }

        foreach (int indicator in IndicatorsOf(row))
        {
            sum[indicator] += factor;
        }
    }

    /// <summary>Each row's z′Mz, for a packed M.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Forms(double[] matrix)
    {
        var forms = new double[Count];
        (int[] at, double[] values) = (new int[Size], new double[Size]);
        for (int row = 0; row < Count; row++)
        {
            for (int a = 0, count = Entries(row, at, values); a < count; a++)
            {
                int line = Cholesky.Packed(at[a]);
                double sum = 0;
                for (int b = 0; b < a; b++)
                {
                    sum += values[b] * matrix[line + at[b]];
                }

                forms[row] += values[a] * (sum + sum + (values[a] * matrix[line + at[a]]));
            }
        }

        return forms;
    }

    /// <summary>Lists a row's entries in ascending order of column, and returns how many there are.</summary>
    public int Entries(int row, Span<int> columns, Span<double> values)
    {
        int count = 0;
        for (int at = ((row - (row % Block)) * Dense) + (row % Block); count < Dense; count++, at += Block)
        {
            (columns[count], values[count]) = (count, Columns[at]);
        }

        foreach (int indicator in IndicatorsOf(row))
        {
            (columns[count], values[count++]) = (indicator, 1);
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> IndicatorsOf(int row) =>
        Size == Dense ? [] : Indicators.AsSpan(IndicatorStarts[row], IndicatorStarts[row + 1] - IndicatorStarts[row]);
}
