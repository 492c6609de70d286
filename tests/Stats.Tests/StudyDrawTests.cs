using DistBootstrap.Stats.Frames.Expressions;
using DistBootstrap.Stats.Numerics.Distributions;
using DistBootstrap.Stats.Studies.Populations;
using DistBootstrap.Stats.Studies.Settings;
using MathNet.Numerics.Distributions;

namespace DistBootstrap.Stats.Tests;

public class StudyDrawTests
{
    private const int Draws = 200_000;

    private static readonly Dictionary<string, Func<double, double>> Cdfs = new()
    {
        ["normal(1, 2)"] = x => Normal.CDF(1, 2, x),
        ["lognormal(0.5, 0.3)"] = x => LogNormal.CDF(0.5, 0.3, x),
        ["uniform(-1, 3)"] = x => (x + 1) / 4,
        ["exponential(4)"] = x => Exponential.CDF(4, x),
        ["gamma(0.4, 2)"] = x => Gamma.CDF(0.4, 2, x),
        ["gamma(7, 0.5)"] = x => Gamma.CDF(7, 0.5, x),
        ["beta(2, 5)"] = x => Beta.CDF(2, 5, x),
        ["beta(0.05, 3)"] = x => Beta.CDF(0.05, 3, x),
        ["t(3)"] = x => StudentT.CDF(0, 1, 3, x),
        ["dirichlet([1, 2, 0.5])[2]"] = x => Beta.CDF(2, 1.5, x),
        ["bernoulli(0.3)"] = x => x < 1 ? 0.7 : 1,
        ["binomial(9, 0.4)"] = x => Binomial.CDF(0.4, 9, x),
        ["binomial(500, 0.07)"] = x => Binomial.CDF(0.07, 500, x),
        ["poisson(2.5)"] = x => Poisson.CDF(2.5, x),
        ["poisson(300)"] = x => Poisson.CDF(300, x),
        ["categorical(1, 0, 2, 5)"] = x =>
            x < 3 ? 0.125
            : x < 4 ? 0.375
            : 1,
    };

    public static TheoryData<string> Names => [.. Cdfs.Keys];

    // The Dvoretzky-Kiefer-Wolfowitz bound at a level of 1 in 10,000.
    [Theory]
    [MemberData(nameof(Names))]
    public void Distribution_HasItsCdf(string call)
    {
        double[] draws = [.. Draw(call).Order()];

        Assert.All(Enumerable.Range(1, 199).Select(step => draws[step * Draws / 200]).Distinct(), x =>
            Close.To(Cdfs[call](x), (double)draws.Count(draw => draw <= x) / Draws, 0, Math.Sqrt(Math.Log(20_000) / (2 * Draws)))
        );
    }

    [Fact]
    public void Normal_HasItsTailBeyondTheZiggurat()
    {
        int beyond = Enumerable.Range(0, 25).Sum(key => Draw("normal(0, 1)", (ulong)key).Count(x => Math.Abs(x) > 3.9));
        double expected = 25 * Draws * Tails.ChiSquared(3.9 * 3.9, 1);

        Close.To(expected, beyond, 0, 4 * Math.Sqrt(expected));
    }

    [Theory]
    [InlineData("normal(0, -1)", "standard deviation ≥ 0")]
    [InlineData("normal(0)", "should be normal(mean")]
    [InlineData("binomial(2.5, 0.1)", "whole number")]
    [InlineData("categorical(0, 0)", "not all zero")]
    [InlineData("dirichlet(1, 0)", "shapes > 0")]
    [InlineData("normel(0, 1)", "Did you mean 'normal'")]
    public void BadParameters_AreNamed(string call, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Draw(call)).Message, StringComparison.Ordinal);

    private static double[] Draw(string call, ulong key = 1)
    {
        var origin = new Origin("study.toml", 1, "x");
        var plan = new LevelPlan(
            "unit",
            new Rule(new Number(Draws), origin),
            null,
            [("x", new Rule(Parser.Parse(call, "x"), origin))],
            IsFixed: false
        );
        return new Level(plan, null, Condition.Grid(null)[0], key, new Arena()).Find("x", null, Draws, new Arena())!.Data[..Draws];
    }
}
