using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Numerics.Lanes;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.Predictors;

/// <summary>
/// The matrix products of one block of rows, whose dense columns x lie <see cref="PredictorRows.Block"/> apart. Each keeps
/// enough independent sums in registers to fill the multiply-add units, and each sum runs in row order.
/// </summary>
internal static unsafe class BlockProducts<T>
    where T : unmanaged, ILanes<T>
{
    private const int Stride = PredictorRows.Block;

    /// <summary>η = offset + Xγ, for the rows rounded up to a multiple of eight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Predict(double* x, int columns, int rows, double* offset, T* point, T* eta)
    {
        for (double* end = x + rows; x < end; x += 8, offset += 8, eta += 8)
        {
            T e0 = offset[0],
                e1 = offset[1],
                e2 = offset[2],
                e3 = offset[3],
                e4 = offset[4],
                e5 = offset[5],
                e6 = offset[6],
                e7 = offset[7];
            double* column = x;
            for (T* coefficient = point, last = point + columns; coefficient < last; coefficient++, column += Stride)
            {
                T c = *coefficient;
                e0 = T.Fma(c, column[0], e0);
                e1 = T.Fma(c, column[1], e1);
                e2 = T.Fma(c, column[2], e2);
                e3 = T.Fma(c, column[3], e3);
                e4 = T.Fma(c, column[4], e4);
                e5 = T.Fma(c, column[5], e5);
                e6 = T.Fma(c, column[6], e6);
                e7 = T.Fma(c, column[7], e7);
            }

            (eta[0], eta[1], eta[2], eta[3]) = (e0, e1, e2, e3);
            (eta[4], eta[5], eta[6], eta[7]) = (e4, e5, e6, e7);
        }
    }

    /// <summary>S += X′u.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScore(double* x, int columns, int rows, T* u, T* score, T* tile)
    {
        for (int first = 0; first < columns; first += 8, x += 8 * Stride)
        {
            T s0 = default,
                s1 = default,
                s2 = default,
                s3 = default,
                s4 = default,
                s5 = default,
                s6 = default,
                s7 = default;
            double* row = x;
            for (T* weight = u, end = u + rows; weight < end; weight++, row++)
            {
                T w = *weight;
                s0 = T.Fma(w, row[0], s0);
                s1 = T.Fma(w, row[Stride], s1);
                s2 = T.Fma(w, row[2 * Stride], s2);
                s3 = T.Fma(w, row[3 * Stride], s3);
                s4 = T.Fma(w, row[4 * Stride], s4);
                s5 = T.Fma(w, row[5 * Stride], s5);
                s6 = T.Fma(w, row[6 * Stride], s6);
                s7 = T.Fma(w, row[7 * Stride], s7);
            }

            (tile[0], tile[1], tile[2], tile[3]) = (s0, s1, s2, s3);
            (tile[4], tile[5], tile[6], tile[7]) = (s4, s5, s6, s7);
            for (int j = first; j < columns && j < first + 8; j++)
            {
                score[j] += tile[j - first];
            }
        }
    }

    /// <summary>I += X′ diag(v) X, packed, in tiles of four columns by four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddInformation(double* x, int columns, int rows, T* v, T* information, T* tile)
    {
        for (int top = 0; top < columns; top += 4)
        {
            for (int left = 0; left <= top; left += 4)
            {
                if (left == top)
                {
                    Triangle(x + (top * Stride), rows, v, tile);
                }
                else
                {
                    // Sixteen sums fit the registers of AVX-512 only; the others take the tile in halves.
                    for (int half = 0; half < 4 && top + half < columns; half += T.Count == 8 ? 4 : 2)
                    {
                        Rectangle(x + ((top + half) * Stride), x + (left * Stride), rows, v, tile + (4 * half));
                    }
                }

                for (int i = top; i < top + 4 && i < columns; i++)
                {
                    for (int j = left; j < left + 4 && j <= i; j++)
                    {
                        information[Cholesky.Packed(i) + j] += tile[(4 * (i - top)) + j - left];
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Triangle(double* x, int rows, T* v, T* tile)
    {
        T a0 = default,
            b0 = default,
            b1 = default,
            c0 = default,
            c1 = default;
        T c2 = default,
            d0 = default,
            d1 = default,
            d2 = default,
            d3 = default;
        for (T* end = v + rows; v < end; v++, x++)
        {
            T x0 = x[0],
                x1 = x[Stride],
                x2 = x[2 * Stride],
                x3 = x[3 * Stride],
                w = *v;
            a0 = T.Fma(w * x0, x0, a0);
            T b = w * x1;
            b0 = T.Fma(b, x0, b0);
            b1 = T.Fma(b, x1, b1);
            T c = w * x2;
            c0 = T.Fma(c, x0, c0);
            c1 = T.Fma(c, x1, c1);
            c2 = T.Fma(c, x2, c2);
            T d = w * x3;
            d0 = T.Fma(d, x0, d0);
            d1 = T.Fma(d, x1, d1);
            d2 = T.Fma(d, x2, d2);
            d3 = T.Fma(d, x3, d3);
        }

        (tile[0], tile[4], tile[5], tile[8], tile[9]) = (a0, b0, b1, c0, c1);
        (tile[10], tile[12], tile[13], tile[14], tile[15]) = (c2, d0, d1, d2, d3);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Rectangle(double* down, double* across, int rows, T* v, T* tile)
    {
        T a0 = default,
            a1 = default,
            a2 = default,
            a3 = default,
            b0 = default,
            b1 = default,
            b2 = default,
            b3 = default;
        T c0 = default,
            c1 = default,
            c2 = default,
            c3 = default,
            d0 = default,
            d1 = default,
            d2 = default,
            d3 = default;
        for (T* end = v + rows; v < end; v++, down++, across++)
        {
            T x0 = across[0],
                x1 = across[Stride],
                x2 = across[2 * Stride],
                x3 = across[3 * Stride],
                w = *v;
            T a = w * down[0],
                b = w * down[Stride];
            (a0, a1, a2, a3) = (T.Fma(a, x0, a0), T.Fma(a, x1, a1), T.Fma(a, x2, a2), T.Fma(a, x3, a3));
            (b0, b1, b2, b3) = (T.Fma(b, x0, b0), T.Fma(b, x1, b1), T.Fma(b, x2, b2), T.Fma(b, x3, b3));
            if (T.Count == 8)
            {
                T c = w * down[2 * Stride],
                    d = w * down[3 * Stride];
                (c0, c1, c2, c3) = (T.Fma(c, x0, c0), T.Fma(c, x1, c1), T.Fma(c, x2, c2), T.Fma(c, x3, c3));
                (d0, d1, d2, d3) = (T.Fma(d, x0, d0), T.Fma(d, x1, d1), T.Fma(d, x2, d2), T.Fma(d, x3, d3));
            }
        }

        (tile[0], tile[1], tile[2], tile[3], tile[4], tile[5], tile[6], tile[7]) = (a0, a1, a2, a3, b0, b1, b2, b3);
        if (T.Count == 8)
        {
            (tile[8], tile[9], tile[10], tile[11], tile[12], tile[13], tile[14], tile[15]) = (c0, c1, c2, c3, d0, d1, d2, d3);
        }
    }
}
