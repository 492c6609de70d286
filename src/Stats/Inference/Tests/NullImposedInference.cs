using DistBootstrap.Stats.Designs.Units;
using DistBootstrap.Stats.Inference.Fitting;
using DistBootstrap.Stats.Inference.Methods;
using DistBootstrap.Stats.Inference.NullImposed;
using DistBootstrap.Stats.Inference.Results;

namespace DistBootstrap.Stats.Inference.Tests;

/// <summary>The null-imposed tests of a model's hypotheses, and the intervals that go with them.</summary>
internal sealed class NullImposedInference
{
    private readonly FittedModel model;
    private readonly TestPlan plan;
    private readonly CoefficientTest[] tests;
    private readonly ScoreTests scoreTests;
    private readonly NullScores?[] scores;
    private readonly ObservedScore?[] observed;

    public NullImposedInference(FittedModel model, TotalVariance variance, TestPlan plan, CoefficientTest[] tests)
    {
        (this.model, this.plan, this.tests) = (model, plan, tests);
        scoreTests = new ScoreTests(variance, plan);
        scores = Array.ConvertAll(tests, test => test.Restricted is { } fit ? NullScores.Of(model.Objective, test.Profile, fit) : null);
        observed = scoreTests.Observe(scores);
    }

    public void AddMethods(MethodList[] methods)
    {
        for (int h = 0; h < tests.Length; h++)
        {
            scoreTests.AddMethods(methods[h], scores[h], observed[h]);
        }
    }

    public Departure? DepartureOf(int test) => observed[test]?.Departure;

    /// <summary>Gives each test of one finite coefficient the interval of its recommended method.</summary>
    public void AddIntervals(TestResult[] results, MethodList[] methods)
    {
        Method? MethodOf(int h) => Array.Find(ScoreTests.Methods, method => method.Name == results[h].Recommended);
        int[] wanted =
            [.. Enumerable.Range(0, tests.Length).Where(h => tests[h] is { Df: 1, IsSeparated: false } && MethodOf(h) is not null)];
        IntervalRequest[] requests = Array.ConvertAll(wanted, h => new IntervalRequest(tests[h].Profile, MethodOf(h)!, observed[h]!));
        foreach ((int h, double?[] ends) in wanted.Zip(new ScoreIntervals(model, scoreTests, plan).Find(requests)))
        {
            results[h] = results[h] with { RecommendedInterval = ends, Coefficient = model.Names[tests[h].Hypothesis.Coefficients[0]] };
            string? side = ends switch
            {
                [null, null] => "on either side",
                [null, _] => "below the estimate",
                [_, null] => "above the estimate",
                _ => null,
            };
            if (side is not null)
            {
                methods[h].Warn(
                    $"the interval is unbounded: {results[h].Recommended} rejects no value {side}, as too few clusters inform it."
                );
            }
        }
    }
}
