using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Inference.Fitting;
using DistBootstrap.Stats.Inference.Predictors;
using DistBootstrap.Stats.Numerics.Lanes;

namespace DistBootstrap.Stats.Analyses.Glm.Families;

/// <summary>A likelihood over one block of rows.</summary>
internal abstract unsafe class BlockTerms<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Returns the block's weighted loss.</summary>
    /// <param name="kind">What to compute.</param>
    /// <param name="first">The block's first row.</param>
    /// <param name="count">Its length.</param>
    /// <param name="weights">From that row on.</param>
    /// <param name="u">η on the way in, and the weighted scores on the way out.</param>
    /// <param name="v">Receives the weighted curvatures.</param>
    public abstract T Evaluate(PassKind kind, int first, int count, T* weights, T* u, T* v);
}

internal sealed unsafe class BlockTerms<T, TLikelihood>(ResponseRows rows) : BlockTerms<T>
    where T : unmanaged, ILanes<T>
    where TLikelihood : struct, ILikelihood
{
    /// <summary>A row that is not in the replicate may lie outside the link's range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T AddLoss(T total, T weight, T loss) =>
        T.Fma(weight, TLikelihood.NeedsPositiveEta || TLikelihood.NeedsNegativeEta ? loss & (T.Abs(weight) > 0) : loss, total);

    public override T Evaluate(PassKind kind, int first, int count, T* weights, T* u, T* v) =>
        kind switch
        {
            PassKind.Score => Evaluate<ScoreOnly>(first, count, weights, u, v),
            PassKind.Newton => Evaluate<NewtonTerms>(first, count, weights, u, v),
            _ => Evaluate<ExpectedTerms>(first, count, weights, u, v),
        };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T Evaluate<TKind>(int first, int count, T* weights, T* u, T* v)
        where TKind : struct, IPassKind
    {
        T total = default;
        fixed (double* y = &rows.Response[first], logY = &rows.LogResponse[first], columns = rows.Predictors.Columns)
        {
            // This loop reads nothing from beyond the cache, so it also fetches what the next ones will need.
            double* nextBlock = columns + ((long)(first + PredictorRows.Block) * rows.Predictors.Dense);
            nint ahead = Math.Min(rows.Predictors.Dense, 8);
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
                    v[row] = weight * curvature;
                    total = AddLoss(total, weight, loss);
                }
            }
        }

        return total;
    }
}
