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
    private Task<NullImposedInference>? anticipated;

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

    /// <summary>The null-imposed tests need no refits, so they can be worked out while those run.</summary>
    public void Anticipate() =>
        anticipated = plan.Has(Needs.RowScores)
            ? Task.Factory.StartNew(
                () => new NullImposedInference(model, model.Variance(plan.Parallelism), plan, tests).Anticipating(),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            )
            : null;

    public Findings Conclude(ReplicateResults replicates, Remarks remarks) =>
        new ModelInference(model, Refits, plan, replicates, remarks, anticipated?.GetAwaiter().GetResult()).Conclude(tests, RatioName);
}
