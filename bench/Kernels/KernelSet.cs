using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Analyses.Glm;
using DistBootstrap.Stats.Analyses.Glm.Families;
using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Inference.Fitting;
using DistBootstrap.Stats.Inference.Predictors;
using DistBootstrap.Stats.Numerics.Lanes;

namespace DistBootstrap.Kernels;

/// <param name="Operations">The arithmetic that one call needs, over all lanes. Padding is not counted.</param>
/// <param name="Run">One call.</param>
internal sealed record Kernel(double Operations, Action Run);

/// <summary>The main kernels on random data of the school survey's shape.</summary>
internal sealed unsafe class KernelSet(LaneMemory memory) : ILaneFactory<Dictionary<string, Kernel>>
{
    public const string Peak = "Fused multiply-adds alone (the peak)";

    private const int Rows = 45_360;
    private const int Block = PredictorRows.Block;
    private const int PeakRounds = 1000;

    // Counted from LaneMath.Exp, and from Logit.Row with RowPass's weighting.
    private const int ExpOperations = 30;
    private const int LogitScoreOperations = 6;
    private const int LogitNewtonOperations = 37;

    private readonly Random random = new(1);

    public Dictionary<string, Kernel> Create<T>()
        where T : unmanaged, ILanes<T>
    {
        T* block = Random<T>(Block);
        T* sums = memory.Take<T>(2048);
        T* tile = memory.Take<T>(16);
        double* x = (double*)Random<T>(64 * Block);
        return new()
        {
            [Peak] = new(2.0 * 12 * PeakRounds * T.Count, () => MultiplyAdd(tile)),
            ["Linear predictor, 7 columns"] = new(2.0 * 7 * Block * T.Count, () => BlockProducts<T>.Predict(x, 7, Block, x, block, sums)),
            ["Score, 7 columns"] = new(2.0 * 7 * Block * T.Count, () => BlockProducts<T>.AddScore(x, 7, Block, block, sums, tile)),
            ["Information, 7 columns"] = new(Information(7) * Block * T.Count, () =>
                BlockProducts<T>.AddInformation(x, 7, Block, block, sums)
            ),
            ["Information, 48 columns"] = new(Information(48) * Block * T.Count, () =>
                BlockProducts<T>.AddInformation(x, 48, Block, block, sums)
            ),
            ["Exponential"] = new(ExpOperations * Block * T.Count, () => Exponentiate(block, sums)),
            ["Whole logistic score pass, 45,360 rows"] = Pass<T>(PassKind.Score, LogitScoreOperations),
            ["Whole logistic Newton pass, 45,360 rows"] = Pass<T>(PassKind.Newton, LogitNewtonOperations + Information(7)),
            ["Table totals, 9 cells of 50 clusters"] = Totals(9, 50, x, sums),
        };
    }

    private static double Information(int columns) => columns * (columns + 2.0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyAdd<T>(T* result)
        where T : unmanaged, ILanes<T>
    {
        T a = 0,
            b = 1,
            c = 2,
            d = 3,
            e = 4,
            f = 5,
            g = 6,
            h = 7,
            i = 8,
            j = 9,
            k = 10,
            l = 11,
            x = result[1],
            y = result[2];
        for (int round = 0; round < PeakRounds; round++)
        {
            (a, b, c, d, e, f) = (T.Fma(x, y, a), T.Fma(x, y, b), T.Fma(x, y, c), T.Fma(x, y, d), T.Fma(x, y, e), T.Fma(x, y, f));
            (g, h, i, j, k, l) = (T.Fma(x, y, g), T.Fma(x, y, h), T.Fma(x, y, i), T.Fma(x, y, j), T.Fma(x, y, k), T.Fma(x, y, l));
        }

        *result = a + b + c + d + e + f + g + h + i + j + k + l;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Exponentiate<T>(T* from, T* to)
        where T : unmanaged, ILanes<T>
    {
        for (int row = 0; row < Block; row++)
        {
            to[row] = LaneMath.ExpOfNegative(from[row]);
        }
    }

    private Kernel Totals<T>(int cells, int clusters, double* factors, T* totals)
        where T : unmanaged, ILanes<T>
    {
        int[] entries = [.. Enumerable.Range(0, cells * clusters)];
        var map = TotalsMap.Build(
            [.. entries.Select(i => i % cells)],
            cells,
            [.. entries.Select(i => i / cells)],
            clusters,
            Numbers(entries.Length)
        );
        return new Kernel(2.0 * entries.Length * T.Count, () => map.Apply(factors, totals));
    }

    private Kernel Pass<T>(PassKind kind, double rowOperations)
        where T : unmanaged, ILanes<T>
    {
        var rows = PredictorRows.Of([.. Enumerable.Range(0, 7).Select(_ => Numbers(Rows))], Rows, 7, [], []);
        double[] response = [.. Numbers(Rows).Select(value => value < 0 ? -1.0 : 1)];
        var model = new GlmObjective(new Binomial(), new Link<Logit>(), rows, response, new double[PredictorRows.Padded(Rows)]);
        var pass = new RowPass<T>(model, memory);
        new Span<T>(pass.Weights, Rows).Fill(1);
        T* point = Random<T>(7);
        return new Kernel(((4 * 7) + ExpOperations + rowOperations) * Rows * T.Count, () => pass.Run(point, kind));
    }

    private double[] Numbers(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.5)];

    private T* Random<T>(int count)
        where T : unmanaged, ILanes<T>
    {
        T* lanes = memory.Take<T>(count);
        Numbers(count * T.Count).CopyTo(new Span<double>(lanes, count * T.Count));
        return lanes;
    }
}
