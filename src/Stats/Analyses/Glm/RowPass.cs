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
    private readonly BlockTerms<T> likelihood = model.Link.CreateTerms<T>(model.Numbers);
    private readonly NarrowSweep<T>? narrow = model.Link.CreateSweep<T>(model.Numbers, memory);
    private readonly T* scores = memory.Take<T>(Block);
    private readonly T* curvatures = memory.Take<T>(Block);
    private readonly RowProducts<T> products = new(model.Predictors, memory);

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
        T one = 1;
        for (int first = 0; first < rows.Count; first += Block)
        {
            int count = Math.Min(Block, rows.Count - first);
            products.Predict(first, count, model.Offset, point, scores);
            for (int row = 0; row < count; row++)
            {
                eta[first + row] = *(double*)(scores + row);
                *scores = scores[row] + shift;
                double loss = Lane.At(likelihood.Evaluate(PassKind.Newton, first + row, 1, &one, scores, curvatures), 0);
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
        T loss = terms is null && narrow is not null ? narrow.Run(kind, point, this) : SweepBlocks(point, terms, kind);
        if (kind == PassKind.Newton)
        {
            Deviance = loss + loss;
        }
        else if (kind == PassKind.Expected)
        {
            Pearson = loss + loss;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T SweepBlocks(T* point, RowTerms? terms, PassKind kind)
    {
        T loss = default;
        for (int first = 0; first < rows.Count; first += Block)
        {
            int count = Math.Min(Block, rows.Count - first);
            if (terms is null)
            {
                products.Predict(first, count, model.Offset, point, scores);
            }

            loss += terms is null
                ? likelihood.Evaluate(kind, first, count, Weights + first, scores, curvatures)
                : Weigh(terms, first, count);
            products.AddScore(first, count, scores, Score);
            if (kind != PassKind.Score)
            {
                products.AddInformation(first, count, curvatures, Information);
            }
        }

        return loss;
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
