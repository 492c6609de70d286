using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Numerics.Elementary;

namespace DistBootstrap.Stats.Numerics.Randomness;

/// <summary>The continuous draws that both the Poisson bootstrap and simulated populations need.</summary>
internal static class Draw
{
    private const int Layers = 256;
    private const double TailStart = 3.6541528853610088;
    private const double LayerArea = 0.004928673233974655;

    private static readonly double[] Edges = ZigguratEdges();

    /// <summary>Marsaglia and Tsang's (2000) ziggurat.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Normal(ref RandomStream random)
    {
        ulong bits = random.NextBits();
        int layer = (int)(bits & (Layers - 1));
        double x = ((long)bits >> 11) * (1.0 / (1L << 52)) * Edges[layer];
        return Math.Abs(x) < Edges[layer + 1] ? x : NormalOutsideCore(ref random, layer, x);
    }

    /// <summary>Marsaglia and Tsang's (2000) squeeze, with scale 1.</summary>
    public static double Gamma(ref RandomStream random, double shape)
    {
        if (shape < 1)
        {
            return Gamma(ref random, shape + 1) * Real.Exp(Real.Log(random.NextUniform()) / shape);
        }

        double d = shape - (1.0 / 3);
        double c = 1 / Math.Sqrt(9 * d);
        while (true)
        {
            double z = Normal(ref random);
            double root = 1 + (c * z);
            double v = root * root * root;
            double u = random.NextUniform();
            if (root > 0 && (u < 1 - (0.0331 * z * z * z * z) || Real.Log(u) < (0.5 * z * z) + (d * (1 - v + Real.Log(v)))))
            {
                return d * v;
            }
        }
    }

    private static double NormalOutsideCore(ref RandomStream random, int layer, double x)
    {
        if (layer > 0)
        {
            double low = Density(Edges[layer]);
            return low + (random.NextUniform() * (Density(Edges[layer + 1]) - low)) < Density(x) ? x : Normal(ref random);
        }

        while (true)
        {
            double beyond = -Real.Log(random.NextUniform()) / TailStart;
            if (-2 * Real.Log(random.NextUniform()) > beyond * beyond)
            {
                return Math.CopySign(TailStart + beyond, x);
            }
        }
    }

    private static double Density(double x) => Real.Exp(-0.5 * x * x);

    private static double[] ZigguratEdges()
    {
        var edges = new double[Layers + 1];
        edges[0] = LayerArea / Density(TailStart);
        edges[1] = TailStart;
        for (int i = 2; i < Layers; i++)
        {
            edges[i] = Math.Sqrt(-2 * Real.Log((LayerArea / edges[i - 1]) + Density(edges[i - 1])));
        }

        return edges;
    }
}
