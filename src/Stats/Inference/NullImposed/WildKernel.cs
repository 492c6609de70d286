using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Designs.Units;
using DistBootstrap.Stats.Numerics.Lanes;
using DistBootstrap.Stats.Numerics.Matrices;
using DistBootstrap.Stats.Numerics.Randomness;

namespace DistBootstrap.Stats.Inference.NullImposed;

/// <summary>One thread's draws of a <see cref="WildBootstrap"/>, one in each lane.</summary>
internal sealed unsafe class WildKernel<T>(
    SamplingUnits units,
    double[][] scores,
    UnsampledPart? unsampled,
    LaneMatrix totals,
    LaneMatrix? step,
    LaneMatrix? changes,
    LaneMatrix? refitting,
    LaneMemory memory
)
    where T : unmanaged, ILanes<T>
{
    private const int BitsInAWord = 64;

    private readonly int q = scores.Length;
    private readonly T* signs = memory.Take<T>(units.Count);
    private readonly T* blended = memory.Take<T>(unsampled is null ? 0 : units.Count);
    private readonly T* sums = memory.Take<T>(LaneMatrix.Room(totals.Rows));
    private readonly T* move = memory.Take<T>(LaneMatrix.Room(step?.Rows ?? 0));
    private readonly T* drawn = memory.Take<T>(LaneMatrix.Room(scores.Length * units.Count));
    private readonly T* fitted = memory.Take<T>(LaneMatrix.Room(refitting?.Rows ?? 0));
    private readonly T* deviations = memory.Take<T>(((long)(scores.Length - 1) * units.Deviations) + LaneMatrix.Room(units.Deviations));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(ulong key, int firstDraw, Span<ScoreRatio> ratios)
    {
        Span<RandomStream> streams = stackalloc RandomStream[T.Count];
        for (int lane = 0; lane < T.Count; lane++)
        {
            streams[lane] = new RandomStream(RandomStream.Key(key, (ulong)(firstDraw + lane)));
        }

        T isSample = T.Abs(DrawSigns(streams, signs)) > units.Count - 0.5;
        totals.Apply(unsampled is null ? signs : Blend(streams, unsampled), sums);
        step?.Apply(sums + q, move);
        changes?.Apply(move, drawn);
        (int count, int length) = (units.Count, units.Deviations);
        T refits = changes is null ? default : Lane.Every<T>();
        for (int j = 0; j < q; j++)
        {
            T* own = drawn + ((nint)j * count);
            double[] observed = scores[j];
            for (int unit = 0; unit < observed.Length; unit++)
            {
                own[unit] = T.Fma(signs[unit], observed[unit], -(own[unit] & refits));
            }

            if (refitting is not null)
            {
                refitting.Apply(sums + totals.Rows - ((q - j) * refitting.Columns), fitted);
                for (int unit = 0; unit < count; unit++)
                {
                    own[unit] -= fitted[unit];
                }
            }

            units.Deviate(own, deviations + ((nint)j * length));
        }

        // V* is the matrix of the deviations' dot products, and their transpose has the same traces.
        (T trace, T traceOfSquare) = q <= length ? Traces(q, length, length, 1) : Traces(length, 1, q, length);

        T ratio = T.Select(isSample | ~(trace > 0), double.PositiveInfinity, Dot(sums, sums, q, 1) / trace);
        T rank = T.Select(trace > 0, trace * trace / traceOfSquare, 1);
        for (int lane = 0; lane < ratios.Length; lane++)
        {
            ratios[lane] = new ScoreRatio(Lane.At(ratio, lane), Lane.At(rank, lane));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Dot(T* a, T* b, nint count, nint stride)
    {
        (T even, T odd) = (default, default);
        for (; count > 1; count -= 2, a += 2 * stride, b += 2 * stride)
        {
            even = T.Fma(*a, *b, even);
            odd = T.Fma(a[stride], b[stride], odd);
        }

        return (count == 1 ? T.Fma(*a, *b, even) : even) + odd;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T* Blend(Span<RandomStream> streams, UnsampledPart part)
    {
        DrawSigns(streams, blended);
        T scale = default;
        for (int lane = 0; lane < T.Count; lane++)
        {
            ((double*)&scale)[lane] = part.Scale(Draw.Normal(ref streams[lane]));
        }

        for (int unit = 0; unit < part.Sampled.Length; unit++)
        {
            blended[unit] = T.Fma(signs[unit], part.Sampled[unit], blended[unit] * scale * part.Unsampled[unit]);
        }

        return blended;
    }

    // Each draw has its own stream, and each unit takes the top bit of a word that is then shifted. Returns the signs' sum.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T DrawSigns(Span<RandomStream> streams, T* into)
    {
        T sum = default;
        for (int first = 0, count = units.Count; first < count; first += BitsInAWord)
        {
            for (int lane = 0; lane < T.Count; lane++)
            {
                ((ulong*)(into + first))[lane] = streams[lane].NextBits();
            }

            T word = into[first];
            for (int unit = first; unit < count && unit < first + BitsInAWord; unit++)
            {
                into[unit] = (word & -0.0) | 1.0;
                sum += into[unit];
                word = T.AddBits(word, word);
            }
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (T Trace, T TraceOfSquare) Traces(nint vectors, nint apart, nint length, nint stride)
    {
        (T trace, T squares) = (default, default);
        for (nint i = 0; i < vectors; i++)
        {
            T* own = deviations + (i * apart);
            for (nint j = 0; j < i; j++)
            {
                T product = Dot(own, deviations + (j * apart), length, stride);
                squares = T.Fma(product + product, product, squares);
            }

            T diagonal = Dot(own, own, length, stride);
            trace += diagonal;
            squares = T.Fma(diagonal, diagonal, squares);
        }

        return (trace, squares);
    }
}
