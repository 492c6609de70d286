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
    private readonly Dictionary<Inversion, double?[]> intervals = [];

    public NullImposedInference(FittedModel model, TotalVariance variance, TestPlan plan, CoefficientTest[] tests)
    {
        (this.model, Variance, this.plan, this.tests) = (model, variance, plan, tests);
        scoreTests = new ScoreTests(variance, plan);
        scores = Array.ConvertAll(tests, test => test.Restricted is { } fit ? NullScores.Of(model.Objective, test.Profile, fit) : null);
        observed = scoreTests.Observe(scores);
    }

    public TotalVariance Variance { get; }

    /// <summary>Finds the intervals that will most likely be asked for.</summary>
    public NullImposedInference Anticipating()
    {
        Invert(h => plan.WantsEstimates && observed[h] is { } found ? scoreTests.Preferred(found) : null);
        return this;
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
        foreach (Inversion inversion in Invert(h => Array.Find(ScoreTests.Methods, method => method.Name == results[h].Recommended)))
        {
            (int h, double?[] ends) = (inversion.Test, intervals[inversion]);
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

    private Inversion[] Invert(Func<int, Method?> methodOf)
    {
        Inversion? Of(CoefficientTest test, int h) => test is { Df: 1, IsSeparated: false } && methodOf(h) is { } own ? new(h, own) : null;
        Inversion[] wanted = [.. tests.Select(Of).OfType<Inversion>()];
        Inversion[] lacking = Array.FindAll(wanted, inversion => !intervals.ContainsKey(inversion));
        double?[][] found = new ScoreIntervals(model, scoreTests, plan).Find(
            Array.ConvertAll(lacking, own => new IntervalRequest(tests[own.Test].Profile, own.Method, observed[own.Test]!))
        );
        for (int i = 0; i < lacking.Length; i++)
        {
            intervals[lacking[i]] = found[i];
        }

        return wanted;
    }

    private sealed record Inversion(int Test, Method Method);
}
