using CsCheck;
using DistBootstrap.Stats.Inference.Results;
using DistBootstrap.Stats.Numerics.Distributions;
using DistBootstrap.Stats.Numerics.Lanes;
using MathNet.Numerics;

namespace DistBootstrap.Stats.Tests;

public class NumericsTests
{
    private const string Seed = "0N0XIzNsQ0O2";

    [Fact]
    public void LaneMath_MatchesTheScalarFunctions()
    {
        for (double x = -699; x < 699; x += 0.0137)
        {
            (double size, double e) = (Math.Abs(x), Math.Exp(-Math.Abs(x) / 20));
            Close.To(Math.Exp(x), Lane.At(LaneMath.Exp<Lanes256>(x), 3), 5e-16);
            Close.To(Math.Log(Math.Exp(x)), Lane.At(LaneMath.Log<Lanes512>(Math.Exp(x)), 7), 7e-16);
            Close.To(2 * Math.Atanh(e / (2 + e)), Lane.At(LaneMath.TwiceAtanh<Lanes128>(e / (2 + e)), 1), 7e-16);
            Close.To(
                SpecialFunctions.Erfc(size / 30 / Math.Sqrt(2)) / 2 * Math.Exp(size * size / 1800),
                Lane.At(LaneMath.ScaledNormalTail<Lanes256>(size / 30), 0),
                2e-13
            );
        }
    }

    [Theory]
    [InlineData(2, 1)]
    [InlineData(3, 9)]
    [InlineData(7, 0.5)]
    [InlineData(40, 2)]
    [InlineData(200, 1)]
    [InlineData(2, 100_000)]
    [InlineData(150, 1000)]
    public void WeightedF_WithEqualWeights_IsTheFDistribution(int q, double m)
    {
        foreach (double x in new[] { 1e-8, 0.01, 0.5, 1, 1.3, 4, 30 })
        {
            Close.To(Tails.F(x, q, m), Tails.WeightedF(2.5 * q * x, [.. Enumerable.Repeat(2.5, q)], m), 1e-8, 1e-300);
        }
    }

    // Pairs of equal weights are exponentials, whose sum has a closed form, and so has its ratio to a chi-squared.
    [Fact]
    public void WeightedF_WithTwoPairs_HasItsClosedForm() =>
        Gen.Select(Gen.Double[1.1, 500], Gen.Double[0.01, 3000], Gen.Int[1, 300])
            .Sample(
                (a, x, m) =>
                {
                    double Part(double weight) => weight * Math.Pow(1 + (x / (weight * m)), -m / 2.0);
                    Close.To((Part(a) - Part(1)) / (a - 1), Tails.WeightedF(x, [a, a, 1, 1, 0], m), 1e-8);
                },
                seed: Seed,
                iter: 200,
                threads: 1
            );

    [Fact]
    public void BootstrapDistribution_CountsTiesAndLeavesOutFailures()
    {
        var replicates = new BootstrapDistribution([1, 2, 3 - 1e-14, 4, double.NaN]);

        Assert.Equal(3.0 / 5, replicates.PValue(3).P);
        Assert.Equal(1.0 / 5, replicates.SmoothedPValue(1e9, 10).P);
        Assert.Equal((4, null), (replicates.Critical(0.2), replicates.Critical(0.19)));
        Close.To(new[] { 1, 2, 3, 4 }.Average(t => 1 - Math.Exp(-t / 3.0)), replicates.SmoothedPValue(3, 2).P);
    }

    [Fact]
    public void StepDown_CostsNothingForIdenticalTests_AndSidaksPriceForIndependentOnes()
    {
        var random = new Random(1);
        BootstrapDistribution Draw() => new([.. Enumerable.Range(0, 9999).Select(_ => random.NextDouble())]);
        BootstrapDistribution one = Draw();

        Close.All([0.02, 0.02], StepDown.Adjust([0.02, 0.02], [one, one]));
        Close.All([1 - Math.Pow(0.9, 2), 1 - Math.Pow(0.98, 3), 0.5], StepDown.Adjust([0.1, 0.02, 0.5], [one, Draw(), Draw()]), 0.03);
    }

    [Fact]
    public void StepDown_HoldsTheFamilywiseError_WhereUnadjustedTestsDoNot()
    {
        const int Samples = 600;
        (int adjusted, int unadjusted, int found) = (0, 0, 0);
        for (int seed = 0; seed < Samples; seed++)
        {
            Made data = new Made(360, seed).WithWeights().With("psu", row => row / 3);
            double[] shared = [.. Enumerable.Range(0, 240).Select(_ => data.Normal())];
            Enumerable.Range(1, 6).ToList().ForEach(j => data.With($"x{j}", row => shared[row / 3] + data.Normal()));
            data.With("y", row => data["x6"][row] + shared[120 + (row / 3)] + data.Normal());
            var tests = data.Run(
                    Made.Glm("y ~ x1 + x2 + x3 + x4 + x5 + x6") with
                    {
                        Design = new Design
                        {
                            Weight = "w",
                            Cluster = ["psu"],
                            Replicates = 399,
                            Seed = seed,
                        },
                        Methods = ["bootstrap-lr-f"],
                    }
                )
                .Tests.Select(test => test.Methods["bootstrap-lr-f"])
                .ToArray();
            adjusted += tests[..5].Any(method => method.FamilywiseP <= 0.05) ? 1 : 0;
            unadjusted += tests[..5].Any(method => method.P <= 0.05) ? 1 : 0;
            found += tests[5].FamilywiseP <= 0.05 ? 1 : 0;
        }

        double margin = 3 * Math.Sqrt(0.05 * 0.95 / Samples);
        Assert.InRange((double)adjusted / Samples, 0.05 - margin, 0.05 + margin);
        Assert.InRange((double)unadjusted / Samples, 0.15, 0.35);
        Assert.Equal(Samples, found);
    }
}
