using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Numerics.Distributions;
using DistBootstrap.Stats.Numerics.Randomness;
using MathNet.Numerics.Statistics;

namespace DistBootstrap.Stats.Tests;

public class DesignTests
{
    private const int Many = 40_000;

    // Strata of 2, 3, 7 and 20 clusters of two rows, with ids that recur across strata.
    private static readonly int[] StratumOfCluster = [.. new[] { 2, 3, 7, 20 }.SelectMany((count, h) => Enumerable.Repeat(h, count))];

    [Theory]
    [InlineData(null)]
    [InlineData("population")]
    [InlineData("fraction")]
    public void RaoWu_VarianceOfATotal_IsTheStratifiedClusterFormula(string? fpc)
    {
        Made data = Clusters();
        double expected = Enumerable
            .Range(0, 4)
            .Sum(h =>
            {
                double[] totals =
                [
                    .. Enumerable
                        .Range(0, data.Rows)
                        .Where(row => data["h"][row] == h)
                        .GroupBy(row => row / 2)
                        .Select(c => c.Sum(row => data["w"][row] * data["y"][row])),
                ];
                return (fpc is null ? 1 : 1 - (totals.Length / 25.0)) * totals.Length * totals.Variance();
            });

        AssertVariance(
            expected,
            data,
            new Design
            {
                Weight = "w",
                Strata = ["h"],
                Cluster = ["psu"],
                Fpc = fpc,
                Replicates = Many,
            }
        );
    }

    [Theory]
    [InlineData("brr", 2)]
    [InlineData("fay:0.3", 2)]
    [InlineData("jackknife", 2)]
    [InlineData("jackknife", 5)]
    public void BalancedAndJackknifeReplicates_GiveATotalsVarianceExactly(string type, int clusters)
    {
        foreach (int strata in new[] { 1, 3, 11, 20, 27, 50 })
        {
            Made data = new Made(strata * clusters, strata).WithWeights().With("h", row => row / clusters).With("population", _ => 8);
            data.With("y", _ => data.Normal());
            var design = new Design
            {
                Weight = "w",
                Strata = ["h"],
                Fpc = "population",
                ReplicateType = type,
            };
            double[] terms = [.. data["w"].Zip(data["y"], (w, y) => w * y)];
            int[] rows = [.. Enumerable.Range(0, data.Rows)];
            Replication replication = WeightPipeline.Run(data.Survey, design.ToRequest(), rows, new Remarks(Phrase.Flags)).Replication;
            double Squared(double[] weights) => Math.Pow(weights.Zip(data["y"], (w, y) => w * y).Sum() - terms.Sum(), 2);

            Close.To(
                terms.Chunk(clusters).Sum(totals => (1 - (clusters / 8.0)) * clusters * totals.Variance()),
                Generate(data, design).Select((weights, b) => replication.ScaleOf(b) * Squared(weights)).Sum()
            );
        }
    }

    [Fact]
    public void RaoWu_VarianceOfATotal_IsHansenAndHurwitzsForPps()
    {
        Made data = Clusters();

        AssertVariance(
            data.Rows * data["w"].Zip(data["y"], (w, y) => w * y).Variance(),
            data,
            new Design { Weight = "w", Replicates = Many }
        );
    }

    [Fact]
    public void Poisson_VarianceOfATotal_IsHorvitzAndThompsons()
    {
        Made data = Clusters();
        data["w"][0] = 1;
        data["w"][1] = 50;

        AssertVariance(
            data["w"].Zip(data["y"], (w, y) => (1 - (1 / w)) * w * w * y * y).Sum(),
            data,
            new Design
            {
                Weight = "w",
                Poisson = true,
                Replicates = Many,
            }
        );
    }

    [Fact]
    public void RaoWu_DrawsOneClusterFewerThanEachStratumHas_EachEquallyOften()
    {
        var source = new RaoWuSource(5, [2, 50, 70_000], [0, 0, 0]);
        (double[] factors, double[] draws) = (new double[source.Count * 8], new double[50]);
        for (int panel = 0; panel < 50; panel++)
        {
            source.Fill(panel, factors);
            Close.All(
                [2, 50, 70_000],
                new[] { 0..2, 2..52, 52..70_052 }.Select(r =>
                    Enumerable.Range(r.Start.Value, r.End.Value - r.Start.Value).Sum(c => factors[(c * 8) + 3])
                )
            );
            Enumerable.Range(0, 400).ToList().ForEach(i => draws[i / 8] += factors[16 + i] * 49 / 50);
        }

        Assert.InRange(Tails.ChiSquared(draws.Sum(count => Math.Pow(count - 392, 2) / 392), 49), 0.001, 0.999);
    }

    // Stored runs depend on these exact draws, in vectors or one by one.
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void RaoWu_DrawsWhatWholeNumberArithmeticDoes_AtEverySize(bool inVectors)
    {
        int[] sizes = [.. Enumerable.Range(1, 140)];
        var source = new RaoWuSource(3, sizes, [.. sizes.Select(size => size % 3 * 0.2)]);
        source = inVectors ? source : new RaoWuSource(3, sizes, [.. sizes.Select(size => size % 3 * 0.2)]) { UsesVectors = false };
        var factors = new double[source.Count * 8];

        // Enough panels that some cluster is drawn eight times, which the vectors hand back.
        for (int replicate = 0; replicate < 1600; replicate++)
        {
            if (replicate % 8 == 0)
            {
                source.Fill(replicate / 8, factors);
            }

            var random = new RandomStream(RandomStream.Key(3, (ulong)replicate));
            int next = replicate % 8;
            foreach (int n in sizes)
            {
                double shrink = n == 1 ? 0 : Math.Sqrt(1 - (n % 3 * 0.2));
                foreach (int count in CountDraws(n, ref random))
                {
                    Assert.True(Math.Abs(1 - shrink + (shrink * count * n / Math.Max(1, n - 1)) - factors[next]) < 1e-12);
                    next += 8;
                }
            }
        }
    }

    [Fact]
    public void Replicates_DependOnTheSeedAndTheIds_NotOnTheDomainOrTheirNumber()
    {
        Made data = Clusters();
        var design = new Design
        {
            Weight = "w",
            Strata = ["h"],
            Cluster = ["psu"],
            Replicates = 12,
        };
        double[][] all = Generate(data, design);

        Assert.Equal(all[9][40..], Generate(data, design with { Replicates = 30 }, [.. Enumerable.Range(40, data.Rows - 40)])[9]);
        Assert.NotEqual(all[9], Generate(data, design with { Seed = 2 })[9]);
    }

    [Theory]
    [InlineData("certainty", 27)]
    [InlineData("collapse", 28)]
    public void ALonelyCluster_FollowsTheRule(string rule, double df)
    {
        Made data = Clusters();
        data["psu"][2] = data["psu"][3] = data["psu"][0];
        var design = new Design
        {
            Weight = "w",
            Strata = ["h"],
            Cluster = ["psu"],
            Replicates = 50,
        };
        data.AssertRefused(Made.Glm("y ~ w") with { Design = design }, "Stratum 0 of h", "--lonely");
        design = design with { Lonely = rule };

        Assert.Equal(df, data.Run(Made.Glm("y ~ w") with { Design = design }).DesignDf);
        Assert.Equal(rule == "certainty", Generate(data, design).All(weights => weights[0] == data["w"][0]));
    }

    [Theory]
    [InlineData("bootstrap", 1.0 / 80, true)]
    [InlineData("brr", 1.0 / 80, true)]
    [InlineData("mean-bootstrap:25", 25.0 / 80, true)]
    [InlineData("fay:0.3", 1 / (80 * 0.49), true)]
    [InlineData("sdr", 4.0 / 80, true)]
    [InlineData("jk1", 79.0 / 80, false)]
    public void ReplicateType_HasItsScale(string name, double scale, bool bootstraps)
    {
        Close.To(scale, ReplicateType.Parse(name).Scales(80, null).Single());
        Assert.Equal(bootstraps, ReplicateType.Parse(name).MimicsSampling);
    }

    [Fact]
    public void Jackknife_WithOneScaleAReplicate_GivesTheWeightedSumOfSquares()
    {
        Made data = Clusters().WithReplicates(3);
        double Mean(double[] weights) => weights.Zip(data["y"], (w, y) => w * y).Sum() / weights.Sum();
        double[] scales = [0.5, 0.2, 0.9];
        var design = new Design
        {
            Weight = "w",
            ReplicateType = "jackknife",
            ReplicateScale = scales,
        };

        Close.To(
            Math.Sqrt(data.Replicates!.Zip(scales, (weights, c) => c * Math.Pow(Mean(weights) - Mean(data["w"]), 2)).Sum()),
            data.Run(Made.Glm("y ~ 1") with { Design = design }).Coefficients()[0].Se
        );
    }

    [Fact]
    public void BadDesigns_AreRefusedAtTheirRow_UnlessTheRowIsNotUsed()
    {
        Made data = Clusters();
        data["w"][5] = data["psu"][7] = double.NaN;
        var request = Made.Glm("y ~ h") with
        {
            Design = new Design
            {
                Weight = "w",
                Strata = ["h"],
                Cluster = ["psu"],
            },
        };
        data.AssertRefused(request, "row 6", "weight w is missing");
        data.AssertRefused(request with { Where = "not missing(w)" }, "row 8", "psu is missing");
        data.AssertRefused(
            request with
            {
                Where = "w > 0 and psu > 0",
                Design = request.Design with { Fpc = "y" },
            },
            "--fpc y",
            "one value a stratum"
        );

        Assert.Equal(data.Rows - 2, data.Run(request with { Where = "w > 0 and psu >= 0" }).N);
    }

    internal static double[][] Generate(Made data, Design design, int[]? rows = null)
    {
        rows ??= [.. Enumerable.Range(0, data.Rows)];
        Weighting sample = WeightPipeline.Run(data.Survey, design.ToRequest(), rows, new Remarks(Phrase.Flags));
        var factors = new double[sample.Replication.Source.Count * 8];
        return
        [
            .. Enumerable
                .Range(0, sample.Replication.Count)
                .Select(b =>
                {
                    sample.Replication.Source.Fill(b / 8, factors);
                    return sample.Sources.Select((source, row) => sample.Multipliers[row] * factors[(source * 8) + (b % 8)]).ToArray();
                }),
        ];
    }

    // A random word is a fraction, whose first digits in base n are draws: as many as keep n to that power within 2^30.
    private static int[] CountDraws(int n, ref RandomStream random)
    {
        var counts = new int[n];
        UInt128 one = UInt128.One << (n <= 64 ? 58 : 64);
        UInt128 fraction = 0;
        long reach = long.MaxValue / 1000;
        for (int draw = 1; draw < n; draw++)
        {
            (fraction, reach) = reach * n > 1 << 30 ? (random.NextBits(), n) : (fraction, reach * n);
            fraction = fraction % one * (ulong)n;
            counts[(int)(fraction / one)]++;
        }

        return counts;
    }

    private static Made Clusters()
    {
        Made data = new Made(2 * StratumOfCluster.Length, 3)
            .WithWeights()
            .With("h", row => StratumOfCluster[row / 2])
            .With("psu", row => row / 2 % 20)
            .With("population", _ => 25);
        return data.With("y", _ => 2 + data.Normal()).With("fraction", row => StratumOfCluster.Count(h => h == data["h"][row]) / 25.0);
    }

    private static void AssertVariance(double expected, Made data, Design design)
    {
        double Total(double[] weights) => weights.Zip(data["y"], (w, y) => w * y).Sum();
        double[][] replicates = Generate(data, design);
        double[] deviations = [.. replicates.Select(weights => Total(weights) - Total(data["w"]))];
        double[] squares = [.. deviations.Select(deviation => deviation * deviation)];

        Assert.All(replicates, weights => Assert.True(weights.Min() >= 0));
        Close.To(0, deviations.Mean(), 0, 4 * Math.Sqrt(expected / Many));
        Close.To(expected, squares.Mean(), 0, 4 * squares.StandardDeviation() / Math.Sqrt(Many));
    }
}
