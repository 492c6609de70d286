using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Analyses.Glm.Families;
using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Inference.Fitting;
using DistBootstrap.Stats.Inference.Predictors;
using DistBootstrap.Stats.Numerics.Lanes;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Analyses.Glm;

/// <summary>One sweep over the rows, giving each lane's deviance, score and information under its own weights.</summary>
internal sealed unsafe class RowPass<T>(GlmObjective model, LaneMemory memory) : ObjectivePass<T>(model.Size, model.Rows, memory)
    where T : unmanaged, ILanes<T>
{
    private const int Block = PredictorRows.Block;

    private readonly PredictorRows rows = model.Predictors;
    private readonly BlockTerms<T> likelihood = model.Link.CreateTerms<T>(model.Predictors, model.Response, model.LogResponse);
    private readonly T* scores = memory.Take<T>(Block);
    private readonly T* curvatures = memory.Take<T>(Block);
    private readonly T* tile = memory.Take<T>(16);

    public override void Run(T* point, PassKind kind) => Sweep(point, null, kind);

    /// <summary>Sums terms that are the same in every lane, which takes no exponential.</summary>
    public void Run(RowTerms terms) => Sweep(null, terms, PassKind.Newton);

    public override T Begin(TotalsMap map, double* factors, T* estimate)
    {
        T total = map.Apply(factors, Weights);
        Sweep(estimate, model.AtEstimate, PassKind.Newton);
        return total;
    }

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
                double loss = Lane.At(likelihood.Evaluate(PassKind.Newton, first + row, 1, tile, scores, curvatures), 0);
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
        new Span<T>(Score, rows.Size).Clear();
        new Span<T>(Information, kind == PassKind.Score ? 0 : Cholesky.Packed(rows.Size)).Clear();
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

                loss += terms is null
                    ? likelihood.Evaluate(kind, first, count, Weights + first, scores, curvatures)
                    : Weigh(terms, first, count);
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

        if (kind == PassKind.Newton)
        {
            Deviance = loss + loss;
        }
        else if (kind == PassKind.Expected)
        {
            Pearson = loss + loss;
        }
    }

    // Leaves η in the scores' buffer.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Predict(T* point, int first, int count)
    {
        T* eta = scores;
        fixed (
            double* columns = rows.Columns,
                offset = model.Offset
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
}
