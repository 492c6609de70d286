using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Inference.Fitting;
using DistBootstrap.Stats.Inference.Methods;
using DistBootstrap.Stats.Inference.NullImposed;

namespace DistBootstrap.Stats.Inference.Tests;

/// <summary>Every test that a fitted objective inherits: first the restricted fits, then what to refit, then the conclusions.</summary>
internal sealed class ModelTests
{
    private readonly FittedModel model;
    private readonly TestPlan plan;
    private readonly CoefficientTest[] tests;

    public ModelTests(FittedModel model, IEnumerable<CoefficientHypothesis> hypotheses, TestPlan plan, Maximiser maximiser)
    {
        (this.model, this.plan) = (model, plan);
        tests = [.. hypotheses.Select(hypothesis => new CoefficientTest(hypothesis, model, maximiser, plan.Has(Needs.Score)))];
        ReplicateType type = model.Weights.Sample.Replication.Type;
        if (plan.WantsRefits(type))
        {
            bool restricts = plan.WantsReplicateStatistics(type);
            bool withScore = Array.Exists(plan.Methods, method => method.Needs.HasFlag(Needs.ReplicateStatistics | Needs.Score));
            Refits = RefitModel.Of(model, restricts ? Array.ConvertAll(tests, test => test.Profile.Restriction) : [], withScore);
        }
    }

    public static Method[] Methods { get; } =
    [
        .. ScoreTests.Methods,
        Method.BootstrapLr.Adjusted!,
        Method.BootstrapLr,
        Method.BootstrapScore.Adjusted!,
        Method.BootstrapScore,
        Method.RaoScottLr,
        Method.Wald,
        Method.NaiveLr,
        Method.NaiveScore,
    ];

    public static Method[] Preferred { get; } = [.. ScoreTests.Methods, Method.BootstrapLr.Adjusted!, Method.RaoScottLr];

    public static Method[] Headline { get; } = [Method.BootstrapLr, Method.RaoScottLr, Method.NaiveLr];

    /// <summary>What the exponential of a coefficient is called, in a model where it means something.</summary>
    public string? RatioName { get; init; }

    /// <summary>Null when no method needs the replicates.</summary>
    public RefitModel? Refits { get; }

    public Findings Conclude(ReplicateResults replicates, Remarks remarks) =>
        new ModelInference(model, Refits, plan, replicates, remarks).Conclude(tests, RatioName);
}
