using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Numerics.Distributions;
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
            new DesignRequest
            {
                Weight = "w",
                Strata = ["h"],
                Cluster = ["psu"],
                Fpc = fpc,
                Replicates = Many,
            }
        );
    }

    [Fact]
    public void RaoWu_VarianceOfATotal_IsHansenAndHurwitzsForPps()
    {
        Made data = Clusters();

        AssertVariance(
            data.Rows * data["w"].Zip(data["y"], (w, y) => w * y).Variance(),
            data,
            new DesignRequest { Weight = "w", Replicates = Many }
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
            new DesignRequest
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

    [Fact]
    public void RaoWu_InVectors_DrawsWhatItDrawsOneByOne_AtEverySize()
    {
        int[] sizes = [.. Enumerable.Range(1, 140)];
        double[] fractions = [.. sizes.Select(size => size % 3 * 0.2)];
        (double[] vectors, double[] scalar) = (new double[sizes.Sum() * 8], new double[sizes.Sum() * 8]);

        // Enough panels that some cluster is drawn eight times, which the vectors hand back.
        for (int panel = 0; panel < 200; panel++)
        {
            new RaoWuSource(3, sizes, fractions).Fill(panel, vectors);
            new RaoWuSource(3, sizes, fractions) { UsesVectors = false }.Fill(panel, scalar);
            Assert.True(scalar.AsSpan().SequenceEqual(vectors));
        }
    }

    [Fact]
    public void Replicates_DependOnTheSeedAndTheIds_NotOnTheDomainOrTheirNumber()
    {
        Made data = Clusters();
        var design = new DesignRequest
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
        var design = new DesignRequest
        {
            Weight = "w",
            Strata = ["h"],
            Cluster = ["psu"],
            Replicates = 50,
        };
        data.AssertRefused(Made.Glm("y ~ w") with { Design = design }, "Stratum 0 of h", "--lonely");
        design = design with { Lonely = DesignRequest.ParseLonely(rule) };

        Assert.Equal(df, data.Run(Made.Glm("y ~ w") with { Design = design }).Replicates!.Design.Df);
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
        var design = new DesignRequest
        {
            Weight = "w",
            SuppliedType = ReplicateType.Parse("jackknife"),
            SuppliedScales = scales,
        };

        Close.To(
            Math.Sqrt(data.Replicates!.Zip(scales, (weights, c) => c * Math.Pow(Mean(weights) - Mean(data["w"]), 2)).Sum()),
            data.Run(Made.Glm("y ~ 1") with { Design = design }).Coefficients![0].StandardError
        );
    }

    [Fact]
    public void BadDesigns_AreRefusedAtTheirRow_UnlessTheRowIsNotUsed()
    {
        Made data = Clusters();
        data["w"][5] = data["psu"][7] = double.NaN;
        var request = Made.Glm("y ~ h") with
        {
            Design = new DesignRequest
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

        Assert.Equal(data.Rows - 2, data.Run(request with { Where = "w > 0 and psu >= 0" }).Rows.Used);
    }

    internal static double[][] Generate(Made data, DesignRequest design, int[]? rows = null)
    {
        var sample = Sample.Of(data.Survey, design, rows ?? [.. Enumerable.Range(0, data.Rows)], []);
        var factors = new double[sample.Replication.Source.Count * 8];
        return
        [
            .. Enumerable
                .Range(0, design.Replicates)
                .Select(b =>
                {
                    sample.Replication.Source.Fill(b / 8, factors);
                    return sample.Sources.Select((source, row) => sample.Multipliers[row] * factors[(source * 8) + (b % 8)]).ToArray();
                }),
        ];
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

    private static void AssertVariance(double expected, Made data, DesignRequest design)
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
