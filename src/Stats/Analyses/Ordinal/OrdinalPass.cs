using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Inference.Fitting;
using DistBootstrap.Stats.Inference.Predictors;
using DistBootstrap.Stats.Numerics.Lanes;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Analyses.Ordinal;

/// <summary>
/// One sweep over the rows. Where a middle category has no weight, its two thresholds meet at the maximum, and Newton's method
/// would cross them. So in that lane the lower stands for both, and a square in their difference draws the upper onto it.
/// </summary>
internal sealed unsafe class OrdinalPass<T>(OrdinalObjective model, LaneMemory memory) : ObjectivePass<T>(model.Size, model.Rows, memory)
    where T : unmanaged, ILanes<T>
{
    private const int Block = PredictorRows.Block;

    private readonly int slopes = model.Predictors.Size;
    private readonly int last = model.Thresholds;
    private readonly int[] ends =
        [.. Enumerable.Range(1, model.Rows).Where(i => i == model.Rows || model.Categories[i] > model.Categories[i - 1])];
    private readonly RowProducts<T> products = new(model.Predictors, memory);
    private readonly T* thresholds = memory.Take<T>(model.Thresholds);
    private readonly T* categoryWeights = memory.Take<T>(model.Thresholds + 1);
    private readonly T* eta = memory.Take<T>(Block);
    private readonly T* scores = memory.Take<T>(Block);
    private readonly T* curvatures = memory.Take<T>(Block);
    private readonly T* crossed = memory.Take<T>(Block);
    private readonly T* exponentials = memory.Take<T>(Block);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Run(T* point, PassKind kind)
    {
        bool isFull = kind != PassKind.Score;
        new Span<T>(Score, model.Size).Clear();
        new Span<T>(Information, isFull ? Cholesky.Packed(model.Size) : 0).Clear();
        T total = WeighCategories();
        for (int k = 0; k < last; k++)
        {
            thresholds[k] = k == 0 ? point[slopes] : T.Select(Vanished(k), thresholds[k - 1], point[slopes + k]);
        }

        T loss = default;
        for (int first = 0; first < model.Rows; first += Block)
        {
            loss += AddBlock(first, Math.Min(Block, model.Rows - first), point, isFull);
        }

        for (int k = 1; k < last; k++)
        {
            loss += AddGap(k, isFull);
        }

        // Every term of the likelihood is in by now, so all of an idle threshold's share goes to the one that stood for it.
        for (int k = last - 1; k > 0; k--)
        {
            if (T.Any(Vanished(k)))
            {
                HandDown(slopes + k, Vanished(k), isFull);
            }
        }

        for (int k = 1; k < last; k++)
        {
            (T stiffness, T gap) = (Vanished(k) & total, point[slopes + k] - point[slopes + k - 1]);
            AddBetween(slopes + k, -stiffness * gap, stiffness, isFull);
            loss += stiffness * gap * gap * 0.5;
        }

        Deviance = isFull ? loss + loss : Deviance;
    }

    private T Vanished(int category) => ~(T.Abs(categoryWeights[category]) > default(T));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T WeighCategories()
    {
        T total = default;
        for (int category = 0, row = 0; category <= last; category++)
        {
            T sum = default;
            for (int end = ends[category]; row < end; row++)
            {
                sum += Weights[row];
            }

            categoryWeights[category] = sum;
            total += sum;
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T AddBlock(int first, int count, T* point, bool isFull)
    {
        products.Predict(first, count, model.Offset, point, eta);
        new Span<T>(scores, count).Clear();
        new Span<T>(curvatures, isFull ? count : 0).Clear();
        T loss = default;
        for (int from = 0, to; from < count; from = to)
        {
            int category = model.Categories[first + from];
            to = Math.Min(count, ends[category] - first);
            loss += category > 0 ? AddSide(category - 1, -1, first, from, to, isFull) : default;
            loss += category < last ? AddSide(category, 1, first, from, to, isFull) : default;
        }

        products.AddScore(first, count, scores, Score);
        if (isFull)
        {
            products.AddInformation(first, count, curvatures, Information);
        }

        return loss;
    }

    // The terms −log F(sign·(ζ − η)) of some rows of a block. With e = exp(−|ζ − η|) nothing overflows, and 1 − F is never formed.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T AddSide(int k, double side, int first, int from, int to, bool isFull)
    {
        (T threshold, T sign) = (thresholds[k], side);
        (T loss, T pull, T stiffness) = (default, default, default);
        T* weights = Weights + first;
        for (nint row = from; row < to; row++)
        {
            exponentials[row] = LaneMath.ExpOfNegative((threshold - eta[row]) | -0.0);
        }

        for (nint row = from; row < to; row++)
        {
            (T agreement, T e, T weight) = ((threshold - eta[row]) * sign, exponentials[row], weights[row]);
            T shared = 1 / ((e + 1) * (e + 2));
            T likelier = shared * (e + 2);
            T rarer = e * likelier;
            T score = T.Select(agreement > default(T), rarer, likelier) * (sign * weight);
            pull += score;
            scores[row] -= score;
            if (isFull)
            {
                T curvature = rarer * likelier * weight;
                loss = T.Fma(LaneMath.TwiceAtanh(shared * ((e + 1) * e)) - T.Min(default, agreement), weight, loss);
                stiffness += curvature;
                curvatures[row] += curvature;
                crossed[row] = -curvature;
            }
        }

        Score[slopes + k] += pull;
        if (isFull)
        {
            T* line = Information + Cholesky.Packed(slopes + k);
            line[slopes + k] += stiffness;
            products.AddScore(first + from, to - from, crossed + from, line);
        }

        return loss;
    }

    // In some lanes, moves all that an axis has gathered to the axis before it.
    private void HandDown(int axis, T lanes, bool isFull)
    {
        static void Move(T* from, T* to, double times, T lanes) =>
            (*to, *from) = (T.Select(lanes, T.Fma(*from, times, *to), *to), ~lanes & *from);
        Move(Score + axis, Score + axis - 1, 1, lanes);
        for (int j = 0; isFull && j < model.Size; j++)
        {
            int target = Cholesky.Index(axis - 1, j == axis ? j - 1 : j);
            Move(Information + Cholesky.Index(axis, j), Information + target, j == axis - 1 ? 2 : 1, lanes);
        }
    }

    // A middle category's −W log(1 − e^−δ), which is infinite once its thresholds cross.
    private T AddGap(int category, bool isFull)
    {
        (T weight, T gap) = (categoryWeights[category], thresholds[category] - thresholds[category - 1]);
        T isOpen = gap > 1e-100;
        T width = T.Select(isOpen, gap, 1);
        T decay = LaneMath.ExpOfNegative(-width);
        T share = T.Select(width < 0.3, width * LaneMath.ExpSlope(-T.Min(0.3, width)), 1 - decay);
        T pull = weight * decay / share;
        AddBetween(slopes + category, pull, pull / share, isFull);
        return T.Select(isOpen | Vanished(category), -weight * LaneMath.Log(share), double.PositiveInfinity);
    }

    // The derivatives of a term in the difference between an axis and the one before it.
    private void AddBetween(int upper, T pull, T stiffness, bool isFull)
    {
        Score[upper] += pull;
        Score[upper - 1] -= pull;
        if (isFull)
        {
            Information[Cholesky.Index(upper, upper)] += stiffness;
            Information[Cholesky.Index(upper - 1, upper - 1)] += stiffness;
            Information[Cholesky.Index(upper, upper - 1)] -= stiffness;
        }
    }
}
