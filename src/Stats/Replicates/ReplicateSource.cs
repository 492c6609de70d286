using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Jobs;
using DistBootstrap.Stats.Randomness;

namespace DistBootstrap.Stats.Replicates;

/// <summary>Gives each source (a cluster, or a row of a file of weights) its number in each replicate, eight replicates at a time.</summary>
internal abstract class ReplicateSource
{
    protected const int Panel = ReplicateMatrix.PanelWidth;

    protected enum Kind : byte
    {
        Supplied,
        RaoWu,
        Poisson,
    }

    public abstract int Count { get; }

    public static ReplicateSource Read(BinaryReader reader) => (Kind)reader.ReadByte() switch
    {
        Kind.Supplied => new SuppliedSource(reader.ReadInt32(), matrix: null),
        Kind.RaoWu => new RaoWuSource(reader.ReadUInt64(), reader.ReadArray<int>(), reader.ReadArray<double>()),
        _ => new PoissonSource(reader.ReadUInt64(), reader.ReadArray<double>()),
    };

    /// <summary>Writes <see cref="Count"/> × 8 numbers, source by source.</summary>
    public abstract void Fill(long panel, Span<double> factors);

    public abstract void Write(BinaryWriter writer);
}

/// <summary>An agency's weights. On a worker there is no matrix, since the weights arrive with each chunk.</summary>
internal sealed class SuppliedSource(int rows, ReplicateMatrix? matrix) : ReplicateSource
{
    public override int Count => rows;

    public ReplicateMatrix Matrix => matrix ?? throw new InvalidOperationException("A chunk arrived without its weights.");

    public override void Fill(long panel, Span<double> factors) => Matrix.Copy(panel * rows * Panel, factors);

    public override void Write(BinaryWriter writer)
    {
        writer.Write((byte)Kind.Supplied);
        writer.Write(rows);
    }
}

/// <summary>
/// Rao and Wu's bootstrap: n − 1 draws from each stratum's n clusters, and r = 1 + √(1 − f)·(m·n/(n − 1) − 1) for a cluster
/// drawn m times. A stratum of one cluster keeps r = 1.
/// </summary>
internal sealed class RaoWuSource : ReplicateSource
{
    private readonly ulong seed;
    private readonly int[] clusters;
    private readonly double[] fractions;
    private readonly (double Undrawn, double PerDraw, int DrawsPerWord)[] strata;

    /// <param name="seed">The user's seed.</param>
    /// <param name="clusters">How many clusters each stratum has. Sources are numbered stratum by stratum.</param>
    /// <param name="fractions">Each stratum's sampling fraction.</param>
    public RaoWuSource(ulong seed, int[] clusters, double[] fractions)
    {
        (this.seed, this.clusters, this.fractions) = (seed, clusters, fractions);
        Count = clusters.Sum();
        strata = new (double, double, int)[clusters.Length];
        for (int h = 0; h < strata.Length; h++)
        {
            int n = clusters[h];
            double shrink = n == 1 ? 0 : Math.Sqrt(1 - fractions[h]);

            // One 64-bit word gives k draws while n^k ≤ 2^32, which keeps the bias of each under 2⁻³².
            int drawsPerWord = 1;
            for (long reach = (long)n * n; n > 1 && reach <= 1L << 32; reach *= n)
            {
                drawsPerWord++;
            }

            strata[h] = (1 - shrink, shrink * n / Math.Max(1, n - 1), drawsPerWord);
        }
    }

    public override int Count { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override unsafe void Fill(long panel, Span<double> factors)
    {
        ulong* keys = stackalloc ulong[Panel];
        for (int lane = 0; lane < Panel; lane++)
        {
            keys[lane] = RandomStream.Key(seed, (ulong)((panel * Panel) + lane));
        }

        fixed (double* first = factors[..(Count * Panel)])
        {
            double* stratum = first;
            ulong position = 0;
            for (int h = 0; h < strata.Length; h++)
            {
                (double undrawn, double perDraw, int drawsPerWord) = strata[h];
                new Span<double>(stratum, clusters[h] * Panel).Fill(undrawn);
                for (int left = clusters[h] - 1; left > 0; left -= drawsPerWord)
                {
                    position += RandomStream.Increment;
                    DrawWord(stratum, keys, position, (ulong)clusters[h], Math.Min(left, drawsPerWord), perDraw);
                }

                stratum += clusters[h] * Panel;
            }
        }
    }

    public override void Write(BinaryWriter writer)
    {
        writer.Write((byte)Kind.RaoWu);
        writer.Write(seed);
        writer.WriteArray(clusters);
        writer.WriteArray(fractions);
    }

    // A word is a fraction of 2^64. Times n, its whole part is a draw and the rest is the next fraction.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void DrawWord(double* stratum, ulong* keys, ulong position, ulong n, int draws, double perDraw)
    {
        for (int lane = 0; lane < Panel; lane += 4, stratum += 4)
        {
            ulong a = RandomStream.Mix(keys[lane] + position);
            ulong b = RandomStream.Mix(keys[lane + 1] + position);
            ulong c = RandomStream.Mix(keys[lane + 2] + position);
            ulong d = RandomStream.Mix(keys[lane + 3] + position);
            for (int draw = draws; draw > 0; draw--)
            {
                stratum[RandomStream.HighProduct(n, a) * Panel] += perDraw;
                stratum[(RandomStream.HighProduct(n, b) * Panel) + 1] += perDraw;
                stratum[(RandomStream.HighProduct(n, c) * Panel) + 2] += perDraw;
                stratum[(RandomStream.HighProduct(n, d) * Panel) + 3] += perDraw;
                (a, b, c, d) = (a * n, b * n, c * n, d * n);
            }
        }
    }
}

/// <summary>
/// The bootstrap for Poisson sampling: gamma factors with mean 1 and variance 1 − π. Kim, Rao and Wang's example 1 prints
/// 1 + Bernoulli(π) − π, whose variance is too small by the factor π.
/// </summary>
internal sealed class PoissonSource(ulong seed, double[] inclusion) : ReplicateSource
{
    public override int Count => inclusion.Length;

    public override void Fill(long panel, Span<double> factors)
    {
        for (int lane = 0; lane < Panel; lane++)
        {
            var random = new RandomStream(RandomStream.Key(seed, (ulong)((panel * Panel) + lane)));
            for (int source = 0; source < inclusion.Length; source++)
            {
                double variance = 1 - inclusion[source];
                factors[(source * Panel) + lane] = variance > 1e-12 ? variance * Draw.Gamma(ref random, 1 / variance) : 1;
            }
        }
    }

    public override void Write(BinaryWriter writer)
    {
        writer.Write((byte)Kind.Poisson);
        writer.Write(seed);
        writer.WriteArray(inclusion);
    }
}
