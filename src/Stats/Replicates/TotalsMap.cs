using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Jobs;
using DistBootstrap.Stats.Lanes;

namespace DistBootstrap.Stats.Replicates;

/// <summary>
/// A sparse linear map from a replicate's factors to the totals that a model needs: cells of a table, or weights of merged
/// rows. Rows that share a cluster and a total are one entry.
/// </summary>
internal sealed record TotalsMap(int[] Starts, int[] Sources, double[] Amounts)
{
    public int Count => Starts.Length - 1;

    /// <summary>Row i adds amounts[i] times the factor of sources[i] to the total targets[i], or to none if that is −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TotalsMap Build(int[] targets, int totals, int[] sources, int sourceCount, double[] amounts)
    {
        var ends = new int[totals + 2];
        foreach (int target in targets)
        {
            ends[target + 1] += target < 0 ? 0 : 1;
        }

        for (int target = 0; target < totals; target++)
        {
            ends[target + 1] += ends[target];
        }

        var order = new int[ends[totals]];
        for (int row = 0; row < targets.Length; row++)
        {
            if (targets[row] >= 0)
            {
                order[ends[targets[row]]++] = row;
            }
        }

        var map = new TotalsMap(new int[totals + 1], new int[order.Length], new double[order.Length]);
        var entryAfter = new int[sourceCount];
        for (int target = 0, next = 0, entries = 0; target < totals; map.Starts[++target] = entries)
        {
            for (; next < ends[target]; next++)
            {
                int source = sources[order[next]];
                if (entryAfter[source] <= map.Starts[target])
                {
                    map.Sources[entries] = source;
                    entryAfter[source] = ++entries;
                }

                map.Amounts[entryAfter[source] - 1] += amounts[order[next]];
            }
        }

        int used = map.Starts[totals];
        return used == order.Length ? map : new TotalsMap(map.Starts, map.Sources[..used], map.Amounts[..used]);
    }

    public static TotalsMap Read(BinaryReader reader) => new(reader.ReadArray<int>(), reader.ReadArray<int>(), reader.ReadArray<double>());

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(Starts);
        writer.WriteArray(Sources);
        writer.WriteArray(Amounts);
    }

    /// <summary>Fills the totals and returns their sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe T Apply<T>(double* factors, T* totals)
        where T : unmanaged, ILanes<T>
    {
        const int Panel = ReplicateMatrix.PanelWidth;
        T sum = default;
        fixed (int* starts = Starts, sources = Sources)
        fixed (double* amounts = Amounts)
        {
            nint entry = 0;
            for (int target = 0, count = Count; target < count; target++)
            {
                // Two running sums hide the latency of the additions, in an order that no vector width changes.
                (T even, T odd) = (default, default);
                nint end = starts[target + 1];
                for (; entry + 1 < end; entry += 2)
                {
                    even = T.Fma(*(T*)(factors + ((nint)sources[entry] * Panel)), amounts[entry], even);
                    odd = T.Fma(*(T*)(factors + ((nint)sources[entry + 1] * Panel)), amounts[entry + 1], odd);
                }

                if (entry < end)
                {
                    even = T.Fma(*(T*)(factors + ((nint)sources[entry] * Panel)), amounts[entry], even);
                    entry++;
                }

                totals[target] = even + odd;
                sum += even + odd;
            }
        }

        return sum;
    }
}
