using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Analyses.Glm.Families;
using DistBootstrap.Stats.Inference.Predictors;
using DistBootstrap.Stats.Numerics.Lanes;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Analyses.Glm;

internal enum PassKind
{
    Score,
    Newton,
    Expected,
}

/// <summary>One sweep over the rows, giving each lane's deviance, score and information under its own weights.</summary>
internal sealed unsafe class RowPass<T>
    where T : unmanaged, ILanes<T>
{
    private const int Block = RegressionRows.Block;

    private readonly RegressionRows rows;
    private readonly T* scores;
    private readonly T* curvatures;
    private readonly T* tile;

    public RowPass(RegressionRows rows, LaneMemory memory, bool withWeights = true)
    {
        this.rows = rows;
        scores = memory.Take<T>(Block);
        curvatures = memory.Take<T>(Block);
        tile = memory.Take<T>(16);
        Weights = memory.Take<T>(withWeights ? rows.Count : 0);
        Information = memory.Take<T>(Cholesky.Packed(rows.Size) + rows.Size + 2);
        Score = Information + Cholesky.Packed(rows.Size);
    }

    public T* Weights { get; }

    /// <summary>Packed. The score, the deviance and a spare lane follow it in memory, so one map can fill them all.</summary>
    public T* Information { get; }

    public T* Score { get; }

    /// <summary>After an expected pass, the Pearson statistic of a family with dispersion.</summary>
    public T Deviance => Score[rows.Size];

    /// <summary>Evaluates each lane at its own point.</summary>
    public void Run(T* point, PassKind kind) => Sweep(point, null, kind);

    /// <summary>Sums terms that are the same in every lane, which takes no exponential.</summary>
    public void Run(RowTerms terms) => Sweep(null, terms, PassKind.Newton);

    /// <summary>The rows' own terms and linear predictors at the first lane's point, moved by a shift in η.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowTerms Terms(T* point, double shift, double[] eta)
    {
        var terms = new RowTerms(new double[rows.Count], new double[rows.Count], new double[rows.Count]);
        *tile = 1;
        for (int first = 0; first < rows.Count; first += Block)
        {
            int count = Math.Min(Block, rows.Count - first);
            Predict(point, first, count);
            for (int row = 0; row < count; row++)
            {
                eta[first + row] = *(double*)(scores + row);
                *scores = scores[row] + shift;
                double loss = Lane.At(Evaluate(PassKind.Newton, first + row, 1, tile), 0);
                terms.Loss[first + row] = loss;
                terms.Score[first + row] = *(double*)scores;
                terms.Curvature[first + row] = *(double*)curvatures;
            }
        }

        return terms;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep(T* point, RowTerms? terms, PassKind kind)
    {
        T* cleared = kind == PassKind.Score ? Score : Information;
        new Span<T>(cleared, (int)(Score + rows.Size - cleared)).Clear();
        T loss = default;
        fixed (double* columns = rows.Columns)
        {
            for (int first = 0; first < rows.Count; first += Block)
            {
                int count = Math.Min(Block, rows.Count - first);
                double* x = columns + ((long)first * rows.Dense);
                if (terms is null)
                {
                    Predict(point, first, count);
                }

                loss += terms is null ? Evaluate(kind, first, count, Weights + first) : Weigh(terms, first, count);
                BlockProducts<T>.AddScore(x, rows.Dense, count, scores, Score, tile);
                if (kind != PassKind.Score)
                {
                    BlockProducts<T>.AddInformation(x, rows.Dense, count, curvatures, Information, tile);
                }

                if (rows.Size > rows.Dense)
                {
                    AddIndicators(x, first, count, kind != PassKind.Score);
                }
            }
        }

        Score[rows.Size] = loss + loss;
    }

    // Leaves η in the scores' buffer.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Predict(T* point, int first, int count)
    {
        T* eta = scores;
        fixed (
            double* columns = rows.Columns,
                offset = rows.Offset
        )
        {
            BlockProducts<T>.Predict(columns + ((long)first * rows.Dense), rows.Dense, count, offset + first, point, eta);
        }

        fixed (
            int* starts = rows.IndicatorStarts,
                indicators = rows.Indicators
        )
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddIndicators(double* x, int first, int count, bool withInformation)
    {
        T* score = Score;
        T* information = Information;
        int dense = rows.Dense;
        fixed (
            int* starts = rows.IndicatorStarts,
                indicators = rows.Indicators
        )
        {
            for (int row = 0; row < count; row++)
            {
                int* start = indicators + starts[first + row];
                int* end = indicators + starts[first + row + 1];
                (T u, T v) = (scores[row], curvatures[row]);
                for (int* a = start; a < end; a++)
                {
                    score[*a] += u;
                    if (withInformation)
                    {
                        T* line = information + ((nint)(*a) * (*a + 1) >> 1);
                        for (nint j = 0; j < dense; j++)
                        {
                            line[j] = T.Fma(v, x[(j * Block) + row], line[j]);
                        }

                        for (int* b = start; b <= a; b++)
                        {
                            line[*b] += v;
                        }
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T Weigh(RowTerms terms, int first, int count)
    {
        T* weights = Weights + first;
        T* u = scores;
        T* v = curvatures;
        T loss = default;
        fixed (
            double* losses = &terms.Loss[first],
                score = &terms.Score[first],
                curvature = &terms.Curvature[first]
        )
        {
            for (nint row = 0; row < count; row++)
            {
                T weight = weights[row];
                u[row] = weight * score[row];
                v[row] = weight * curvature[row];
                loss += weight * losses[row];
            }
        }

        return loss;
    }

    private T Evaluate(PassKind kind, int first, int count, T* weights) =>
        rows.Likelihood switch
        {
            Likelihood.Gaussian => Evaluate<Gaussian>(kind, first, count, weights),
            Likelihood.Logit => Evaluate<Logit>(kind, first, count, weights),
            Likelihood.Probit => Evaluate<Probit>(kind, first, count, weights),
            Likelihood.Cloglog => Evaluate<Cloglog>(kind, first, count, weights),
            Likelihood.Poisson => Evaluate<Poisson>(kind, first, count, weights),
            Likelihood.GammaLog => Evaluate<GammaLog>(kind, first, count, weights),
            _ => Evaluate<GammaInverse>(kind, first, count, weights),
        };

    private T Evaluate<TLikelihood>(PassKind kind, int first, int count, T* weights)
        where TLikelihood : struct, ILikelihood =>
        kind switch
        {
            PassKind.Score => Evaluate<TLikelihood, ScoreOnly>(first, count, weights),
            PassKind.Newton => Evaluate<TLikelihood, NewtonTerms>(first, count, weights),
            _ => Evaluate<TLikelihood, ExpectedTerms>(first, count, weights),
        };

    // Turns the buffer of η into weighted scores, and returns the block's loss.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T Evaluate<TLikelihood, TKind>(int first, int count, T* weights)
        where TLikelihood : struct, ILikelihood
        where TKind : struct, IPassKind
    {
        T* u = scores;
        T* v = curvatures;
        T total = default;
        fixed (
            double* y = &rows.Response[first],
                logY = &rows.LogResponse[first],
                columns = rows.Columns
        )
        {
            // This loop reads nothing from beyond the cache, so it also fetches what the next ones will need.
            double* nextBlock = columns + ((long)(first + Block) * rows.Dense);
            nint ahead = Math.Min(rows.Dense, 8);
            for (nint row = 0; row < count; row++)
            {
                Lane.Prefetch(weights + row);
                Lane.Prefetch(nextBlock + (row * ahead));
                v[row] = TLikelihood.Exponential(u[row], logY[row]);
            }

            for (nint row = 0; row < count; row++)
            {
                T weight = weights[row];
                u[row] = weight * TLikelihood.Row<T, TKind>(u[row], v[row], y[row], logY[row], out T loss, out T curvature);
                if (TKind.Curvature)
                {
                    // A row that is not in the replicate may lie outside the inverse link's range.
                    v[row] = weight * curvature;
                    total = T.Fma(weight, typeof(TLikelihood) == typeof(GammaInverse) ? loss & (T.Abs(weight) > 0) : loss, total);
                }
            }
        }

        return total;
    }
}
