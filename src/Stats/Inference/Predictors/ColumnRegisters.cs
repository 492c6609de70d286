using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Numerics.Lanes;

namespace DistBootstrap.Stats.Inference.Predictors;

/// <summary>
/// A vector for each of up to eight columns. They are fields, since the compiler keeps no array in registers. A row's values x lie
/// <see cref="PredictorRows.Block"/> apart.
/// </summary>
internal unsafe struct ColumnRegisters<T, TColumns>
    where T : unmanaged, ILanes<T>
    where TColumns : struct, IColumnCount
{
    private const int Stride = PredictorRows.Block;

    private T c0, c1, c2, c3, c4, c5, c6, c7;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ColumnRegisters(T* from)
    {
        c0 = from[0];
        c1 = TColumns.Count > 1 ? from[1] : default;
        c2 = TColumns.Count > 2 ? from[2] : default;
        c3 = TColumns.Count > 3 ? from[3] : default;
        c4 = TColumns.Count > 4 ? from[4] : default;
        c5 = TColumns.Count > 5 ? from[5] : default;
        c6 = TColumns.Count > 6 ? from[6] : default;
        c7 = TColumns.Count > 7 ? from[7] : default;
    }

    /// <summary>sum + Σ c·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly T Dot(T sum, double* x)
    {
        sum = T.Fma(c0, x, sum);
        sum = TColumns.Count > 1 ? T.Fma(c1, x + Stride, sum) : sum;
        sum = TColumns.Count > 2 ? T.Fma(c2, x + (2 * Stride), sum) : sum;
        sum = TColumns.Count > 3 ? T.Fma(c3, x + (3 * Stride), sum) : sum;
        sum = TColumns.Count > 4 ? T.Fma(c4, x + (4 * Stride), sum) : sum;
        sum = TColumns.Count > 5 ? T.Fma(c5, x + (5 * Stride), sum) : sum;
        sum = TColumns.Count > 6 ? T.Fma(c6, x + (6 * Stride), sum) : sum;
        return TColumns.Count > 7 ? T.Fma(c7, x + (7 * Stride), sum) : sum;
    }

    /// <summary>c += factor·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T factor, double* x)
    {
        c0 = T.Fma(factor, x, c0);
        c1 = TColumns.Count > 1 ? T.Fma(factor, x + Stride, c1) : c1;
        c2 = TColumns.Count > 2 ? T.Fma(factor, x + (2 * Stride), c2) : c2;
        c3 = TColumns.Count > 3 ? T.Fma(factor, x + (3 * Stride), c3) : c3;
        c4 = TColumns.Count > 4 ? T.Fma(factor, x + (4 * Stride), c4) : c4;
        c5 = TColumns.Count > 5 ? T.Fma(factor, x + (5 * Stride), c5) : c5;
        c6 = TColumns.Count > 6 ? T.Fma(factor, x + (6 * Stride), c6) : c6;
        c7 = TColumns.Count > 7 ? T.Fma(factor, x + (7 * Stride), c7) : c7;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void AddTo(T* sums)
    {
        sums[0] += c0;
        AddIf(TColumns.Count > 1, sums + 1, c1);
        AddIf(TColumns.Count > 2, sums + 2, c2);
        AddIf(TColumns.Count > 3, sums + 3, c3);
        AddIf(TColumns.Count > 4, sums + 4, c4);
        AddIf(TColumns.Count > 5, sums + 5, c5);
        AddIf(TColumns.Count > 6, sums + 6, c6);
        AddIf(TColumns.Count > 7, sums + 7, c7);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddIf(bool isColumn, T* sum, T term)
    {
        if (isColumn)
        {
            *sum += term;
        }
    }
}
