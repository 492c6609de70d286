using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Numerics.Lanes;

namespace DistBootstrap.Stats.Inference.Predictors;

/// <summary>One thread's products with some rows of one block of the predictors, over both the dense columns and the indicators.</summary>
internal sealed unsafe class RowProducts<T>(PredictorRows rows, LaneMemory memory)
    where T : unmanaged, ILanes<T>
{
    private const int Block = PredictorRows.Block;

    private static readonly double[] NoOffset = new double[Block];

    private readonly T* tile = memory.Take<T>(8);

    /// <summary>η = offset + Xγ, for rows that start a block. The offset is padded to whole blocks, or null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Predict(int first, int count, double[]? offset, T* point, T* eta)
    {
        fixed (double* x = &DenseAt(first), offsets = offset is null ? NoOffset : offset.AsSpan(first))
        {
            BlockProducts<T>.Predict(x, rows.Dense, count, offsets, point, eta);
        }

        fixed (int* starts = rows.IndicatorStarts, indicators = rows.Indicators)
        {
            for (int row = 0; indicators != null && row < count; row++)
            {
                T sum = eta[row];
                for (int* a = indicators + starts[first + row], end = indicators + starts[first + row + 1]; a < end; a++)
                {
                    sum += point[*a];
                }

                eta[row] = sum;
            }
        }
    }

    /// <summary>S += X′u.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddScore(int first, int count, T* u, T* score)
    {
        fixed (double* x = &DenseAt(first))
        {
            BlockProducts<T>.AddScore(x, rows.Dense, count, u, score, tile);
        }

        fixed (int* starts = rows.IndicatorStarts, indicators = rows.Indicators)
        {
            for (int row = 0; indicators != null && row < count; row++)
            {
                for (int* a = indicators + starts[first + row], end = indicators + starts[first + row + 1]; a < end; a++)
                {
                    score[*a] += u[row];
                }
            }
        }
    }

    /// <summary>I += X′ diag(v) X, packed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddInformation(int first, int count, T* v, T* information)
    {
        int dense = rows.Dense;
        fixed (double* x = &DenseAt(first))
        fixed (int* starts = rows.IndicatorStarts, indicators = rows.Indicators)
        {
            BlockProducts<T>.AddInformation(x, dense, count, v, information);
            for (int row = 0; indicators != null && row < count; row++)
            {
                T curvature = v[row];
                for (int* start = indicators + starts[first + row], a = start, end = indicators + starts[first + row + 1]; a < end; a++)
                {
                    T* line = information + ((nint)(*a) * (*a + 1) >> 1);
                    for (nint j = 0; j < dense; j++)
                    {
                        line[j] = T.Fma(curvature, x[(j * Block) + row], line[j]);
                    }

                    for (int* b = start; b <= a; b++)
                    {
                        line[*b] += curvature;
                    }
                }
            }
        }
    }

    private ref double DenseAt(int row) => ref rows.Columns[((row - (row % Block)) * rows.Dense) + (row % Block)];
}
