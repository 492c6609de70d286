using System.Text.Json.Nodes;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Studies;
using DistBootstrap.Stats.Studies.Settings;

namespace DistBootstrap.Cli.Results;

// A study's result.json, whose fields are a public contract: add to them, and never rename or remove.
internal sealed record StudyOutput(
    int Format,
    string Command,
    string Title,
    int Samples,
    long Seed,
    RateOutput[] Results,
    JsonObject[] Estimates,
    FailureOutput[] Failures,
    string[] Warnings,
    RunOutput Run
)
{
    public static StudyOutput Of(StudySummary summary, RunOutput run) =>
        new(
            Json.Format,
            "simulate",
            summary.Study.Title,
            summary.Study.Samples,
            summary.Study.Seed,
            [
                .. from condition in summary.Conditions
                from tally in condition.Methods
                from alpha in summary.Study.Alphas.Index()
                let rate = tally.RejectionRate(alpha.Index)
                select new RateOutput(
                    ValuesOf(condition),
                    tally.Hypothesis,
                    tally.Method,
                    alpha.Item,
                    Finite(rate.Value),
                    Finite(rate.Mcse),
                    tally.Samples,
                    condition.Drawn - tally.Samples,
                    condition.Scenario.NullHolds
                ),
            ],
            [.. summary.Conditions.SelectMany(condition => condition.Estimates.Select(estimate => Of(condition, estimate)))],
            [
                .. summary.Conditions.SelectMany(c =>
                    c.Failures.Select(f => new FailureOutput(
                        ValuesOf(c),
                        f.Key.Describe(),
                        f.Value.Count,
                        $"{c.Number}:{f.Value.First}"
                    ))
                ),
            ],
            [.. summary.Warnings.Select(warning => $"{warning}")],
            run
        );

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;

    private static JsonObject ValuesOf(ConditionSummary summary) =>
        new(summary.Scenario.Condition.Settings.Select(entry => KeyValuePair.Create(entry.Key, ValueOf(entry.Value))));

    private static JsonNode? ValueOf(Setting setting) =>
        setting.Value switch
        {
            long whole => whole,
            double real => real,
            bool truth => truth,
            Setting[] items => new JsonArray([.. items.Select(ValueOf)]),
            _ => setting.ToString(),
        };

    private static JsonObject Of(ConditionSummary condition, EstimateTally estimate)
    {
        var row = new JsonObject
        {
            ["condition"] = ValuesOf(condition),
            ["coefficient"] = estimate.Coefficient,
            ["truth"] = estimate.Truth,
            ["samples"] = estimate.Samples,
        };
        foreach ((string name, Measured figure) in estimate.Figures.Where(entry => double.IsFinite(entry.Figure.Value)))
        {
            (row[name], row[name + "_mcse"]) = (figure.Value, Finite(figure.Mcse));
        }

        return row;
    }
}

internal sealed record RateOutput(
    JsonObject Condition,
    string Hypothesis,
    string Method,
    double Alpha,
    double? RejectionRate,
    double? Mcse,
    long Samples,
    long Failed,
    bool? NullHolds
);

internal sealed record FailureOutput(JsonObject Condition, string Reason, long Samples, string Replay);
