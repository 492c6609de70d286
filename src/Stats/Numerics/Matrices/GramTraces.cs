using DistBootstrap.Stats.Numerics.Lanes;

namespace DistBootstrap.Stats.Numerics.Matrices;

/// <summary>tr G and tr G² for the matrix G of some vectors' dot products. Transposing the vectors changes neither.</summary>
internal readonly record struct GramTraces(double Trace, double TraceOfSquare)
{
    /// <summary>With so few vectors, laying them out for the lanes would cost more than it saves.</summary>
    private const int Few = 24;

    /// <summary>Satterthwaite's (tr G)²/tr G².</summary>
    public double EffectiveRank => Trace * Trace / TraceOfSquare;

    public static GramTraces Of(IReadOnlyList<double[]> vectors, Parallelism parallelism)
    {
        int length = vectors[0].Length;
        IReadOnlyList<double[]> side = vectors.Count <= length ? vectors : Vectors.Transpose(vectors);
        double[] packed =
            side.Count <= Few
                ? Cholesky.Gram(side)
                : LaneWidth.Create(
                    new Products(side, parallelism.Worth((double)side.Count * vectors.Count * length / 8)),
                    LaneWidth.Widest
                );
        double trace = 0;
        double diagonalSquares = 0;
        for (int i = 0; i < side.Count; i++)
        {
            double diagonal = packed[Cholesky.Index(i, i)];
            trace += diagonal;
            diagonalSquares += diagonal * diagonal;
        }

        return new GramTraces(trace, (2 * Vectors.Dot(packed, packed)) - diagonalSquares);
    }

    private sealed unsafe class Products(IReadOnlyList<double[]> vectors, Parallelism parallelism) : ILaneFactory<double[]>
    {
        public double[] Create<T>()
            where T : unmanaged, ILanes<T>
        {
            var matrix = LaneMatrix.OfRows(vectors, vectors[0].Length);
            var packed = new double[Cholesky.Packed(vectors.Count)];
            parallelism.Share((vectors.Count + T.Count - 1) / T.Count, groups =>
            {
                using var memory = new LaneMemory();
                T* lanes = memory.Take<T>(matrix.Columns);
                T* products = memory.Take<T>(LaneMatrix.Room(matrix.Rows));
                foreach (int group in groups)
                {
                    (int first, int end) = (group * T.Count, Math.Min(vectors.Count, (group + 1) * T.Count));
                    for (int i = first; i < end; i++)
                    {
                        Lane.Set(lanes, i - first, vectors[i]);
                    }

                    matrix.Apply(lanes, products, end);
                    for (int i = first; i < end; i++)
                    {
                        Lane.Gather(products, i + 1, i - first).CopyTo(packed, Cholesky.Packed(i));
                    }
                }
            });
            return packed;
        }
    }
}
