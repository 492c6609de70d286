using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DistBootstrap.Stats.Frames.Columns;

/// <summary>The distinct values of a column in ascending order, and which one each row has.</summary>
/// <param name="Values">Ascending, which for text is ordinal order.</param>
/// <param name="Codes">Each row's index into the values; −1 where it is missing.</param>
internal sealed record Categories(double[] Values, int[] Codes)
{
    public int Count => Values.Length;

    public static Categories Of(ReadOnlySpan<double> column) => OfSmallWholeNumbers(column) ?? OfAnyNumbers(column);

    /// <summary>The combinations that occur, ordered by this category and then the other's.</summary>
    public Categories Cross(Categories inner)
    {
        double[] pairs = GC.AllocateUninitializedArray<double>(Codes.Length);
        for (int row = 0; row < pairs.Length; row++)
        {
            pairs[row] = Codes[row] < 0 || inner.Codes[row] < 0 ? double.NaN : ((double)Codes[row] * inner.Count) + inner.Codes[row];
        }

        return Of(pairs);
    }

    /// <summary>A row of each category: its first.</summary>
    public int[] FirstRows()
    {
        var first = new int[Count];
        for (int row = Codes.Length - 1; row >= 0; row--)
        {
            if (Codes[row] >= 0)
            {
                first[Codes[row]] = row;
            }
        }

        return first;
    }

    // Nearly every category is a small whole number, and a study finds them millions of times.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Categories? OfSmallWholeNumbers(ReadOnlySpan<double> column)
    {
        int[] codes = GC.AllocateUninitializedArray<int>(column.Length);
        (int largest, long limit) = (-1, (4L * column.Length) + 1024);
        for (int row = ConvertInVectors(column, codes, limit, ref largest); row < column.Length; row++)
        {
            int whole = double.ConvertToIntegerNative<int>(column[row]);
            if (whole != column[row] || (uint)whole >= limit)
            {
                if (!double.IsNaN(column[row]))
                {
                    return null;
                }

                whole = -1;
            }

            codes[row] = whole;
            largest = Math.Max(largest, whole);
        }

        var rank = new int[largest + 2];
        foreach (int code in codes)
        {
            rank[code + 1] = 1;
        }

        List<double> values = [];
        rank[0] = -1;
        for (int whole = 0; whole <= largest; whole++)
        {
            if (rank[whole + 1] == 1)
            {
                rank[whole + 1] = values.Count;
                values.Add(whole);
            }
        }

        for (int row = 0, rows = values.Count > largest ? 0 : codes.Length; row < rows; row++)
        {
            codes[row] = rank[codes[row] + 1];
        }

        return new Categories([.. values], codes);
    }

    // Returns how many rows it took before one that is missing, or is no small whole number.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ConvertInVectors(ReadOnlySpan<double> column, int[] codes, long limit, ref int largest)
    {
        // Adding 2^52 to a whole number leaves it in the low bits.
        (Vector<double> shift, Vector<double> bound, Vector<int> most) = (new(1L << 52), new(Math.Min(limit, int.MaxValue)), new(largest));
        int row = 0;
        for (; row + Vector<int>.Count <= column.Length; row += Vector<int>.Count)
        {
            (Vector<double> a, Vector<double> b) = (new(column[row..]), new(column[(row + Vector<double>.Count)..]));
            Vector<long> areWhole = Vector.Equals(Vector.Abs(a) + shift - shift, a) & Vector.Equals(Vector.Abs(b) + shift - shift, b);
            if ((areWhole & Vector.LessThan(a, bound) & Vector.LessThan(b, bound)) != Vector<long>.AllBitsSet)
            {
                break;
            }

            Vector<int> wholes = Vector.Narrow(Vector.AsVectorInt64(a + shift), Vector.AsVectorInt64(b + shift));
            wholes.CopyTo(codes, row);
            most = Vector.Max(most, wholes);
        }

        for (int lane = 0; lane < Vector<int>.Count; lane++)
        {
            largest = Math.Max(largest, most[lane]);
        }

        return row;
    }

    private static Categories OfAnyNumbers(ReadOnlySpan<double> column)
    {
        var seen = new Dictionary<double, int>();
        var codes = new int[column.Length];
        for (int row = 0; row < codes.Length; row++)
        {
            if (double.IsNaN(column[row]))
            {
                codes[row] = -1;
                continue;
            }

            ref int code = ref CollectionsMarshal.GetValueRefOrAddDefault(seen, column[row], out bool known);
            codes[row] = known ? code : code = seen.Count - 1;
        }

        double[] values = [.. seen.Keys];
        int[] order = [.. seen.Values];
        Array.Sort(values, order);
        var rank = new int[values.Length];
        for (int i = 0; i < order.Length; i++)
        {
            rank[order[i]] = i;
        }

        for (int row = 0; row < codes.Length; row++)
        {
            codes[row] = codes[row] < 0 ? -1 : rank[codes[row]];
        }

        return new Categories(values, codes);
    }
}
