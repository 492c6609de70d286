using DistBootstrap.Stats;
using DistBootstrap.Stats.Inference.Presentation;
using DistBootstrap.Stats.Numerics.Elementary;
using DistBootstrap.Stats.Studies;

namespace DistBootstrap.Cli.Presentation;

/// <summary>A study's tables, as a paper would print them.</summary>
internal static class StudyBlocks
{
    private const int ShortestFirstLine = 4;

    private static readonly string[] FigureHeads =
        ["Bias", "Empirical\nstd. error", "Mean\nstd. error", "RMSE", "Wald\ncoverage", "Bootstrap\ncoverage", "Recommended\ncoverage"];

    public static IEnumerable<Block> ForTerminal(StudySummary summary) =>
        [new Heading(summary.Study.Title, 1), Size(summary.Study), .. Rates(summary), .. Estimates(summary)];

    public static Facts Size(Study study)
    {
        string conditions = study.Scenarios.Length == 1 ? "the one condition" : $"each of {study.Scenarios.Length} conditions";
        IEnumerable<int> replicates = study.Scenarios.Select(scenario => scenario.Analysis.Request.Design.Replicates).Distinct();
        return new Facts([
            ("Samples", Words.Plain($"{study.Samples:N0} for {conditions} (seed {study.Seed})")),
            ("Replicates", $"{Words.List(replicates.Select(count => Words.Plain($"{count:N0}")))} a sample"),
            ("Design", string.Join("; or ", study.Scenarios.Select(scenario => scenario.Description).Distinct())),
        ]);
    }

    public static IEnumerable<Block> Rates(StudySummary summary)
    {
        Study study = summary.Study;
        string[] methods = [.. study.Scenarios.SelectMany(scenario => scenario.Layout.Methods).Select(method => method.Name).Distinct()];
        (ConditionSummary Condition, string Hypothesis)[] rows =
        [
            .. summary.Conditions.SelectMany(c => c.Scenario.Layout.Hypotheses.Select(hypothesis => (c, hypothesis))),
        ];
        bool named = rows.Length > summary.Conditions.Length;
        bool marked = study.Scenarios[0].NullHolds is not null;
        foreach ((int a, double alpha) in study.Alphas.Index().Where(_ => rows.Length > 0))
        {
            yield return new Heading($"Rejection rates at {Print.Percent(alpha)}, with Monte Carlo standard errors");
            yield return new Grid(
                [
                    .. Header(study),
                    .. named ? ["Hypothesis"] : Array.Empty<string>(),
                    .. marked ? [""] : Array.Empty<string>(),
                    .. methods.Select(TwoLines),
                ],
                new string('l', 1 + study.Labels.Length + (named ? 1 : 0) + (marked ? 1 : 0)) + new string('r', methods.Length),
                [
                    .. rows.Select(row =>
                        (string[])
                            [
                                .. Labels(row.Condition, study),
                                .. named ? [row.Hypothesis] : Array.Empty<string>(),
                                .. marked ? [row.Condition.Scenario.NullHolds is true ? "size" : "power"] : Array.Empty<string>(),
                                .. methods.Select(method =>
                                    Array.Find(row.Condition.Methods, t => t.Method == method && t.Hypothesis == row.Hypothesis)
                                        is { Samples: > 0 } tally
                                        ? $"{Print.Fixed(tally.RejectionRate(a).Value, 3)} ({Print.Fixed(tally.RejectionRate(a).Mcse, 3)})"
                                        : "–"
                                ),
                            ]
                    ),
                ]
            );
        }
    }

    public static IEnumerable<Block> Estimates(StudySummary summary)
    {
        Study study = summary.Study;
        (ConditionSummary Condition, EstimateTally Estimate)[] rows =
            [.. summary.Conditions.SelectMany(c => c.Estimates, (c, e) => (c, e))];
        if (rows is [])
        {
            yield break;
        }

        // An interval that no method of the study gives has no column.
        int[] shown =
            [.. Enumerable.Range(0, FigureHeads.Length).Where(i => rows.Any(row => !double.IsNaN(row.Estimate.Figures[i].Figure.Value)))];
        string[] Cells((ConditionSummary Condition, EstimateTally Estimate) row) =>
            [
                .. Labels(row.Condition, study),
                row.Estimate.Coefficient,
                Words.Plain($"{row.Estimate.Truth:G6}"),
                .. shown.Select(i => WithError(row.Estimate.Figures[i].Figure)),
            ];
        yield return new Heading($"Estimates, and the coverage of {Print.Percent(1 - study.Alphas[0])} intervals");
        yield return new Grid(
            [.. Header(study), "Coefficient", "Truth", .. shown.Select(i => FigureHeads[i])],
            new string('l', 2 + study.Labels.Length) + new string('r', 1 + shown.Length),
            Array.ConvertAll(rows, Cells)
        );
    }

    public static IEnumerable<Block> Failures(StudySummary summary) =>
        summary.Conditions.All(condition => condition.Failures.Count == 0)
            ? [new Paragraph("No sample failed.")]
            :
            [
                new Grid(
                    [.. Header(summary.Study), "Reason", "Samples", "First, for --replay"],
                    new string('l', 2 + summary.Study.Labels.Length) + "rr",
                    [
                        .. summary.Conditions.SelectMany(c =>
                            c.Failures.Select(f =>
                                (string[])[.. Labels(c, summary.Study), f.Key.Describe(), $"{f.Value.Count}", $"{c.Number}:{f.Value.First}"]
                            )
                        ),
                    ]
                ),
            ];

    private static string[] Header(Study study) => ["#", .. study.Labels];

    private static string[] Labels(ConditionSummary summary, Study study) =>
        [$"{summary.Number}", .. study.Labels.Select(name => summary.Scenario.Condition.Settings[name].ToString())];

    private static string TwoLines(string method) =>
        method.IndexOf('-', Math.Min(method.Length, ShortestFirstLine)) is > 0 and var hyphen ? method.Insert(hyphen + 1, "\n") : method;

    // The error's first digit, or its first two when it starts with 1, sets the decimals of both.
    private static string WithError(Measured figure)
    {
        int decimals = figure.Mcse > 0 ? Math.Clamp(-(int)Math.Floor(Real.Log10(figure.Mcse / 2)), 0, 12) : 3;
        return double.IsFinite(figure.Value) ? $"{Print.Fixed(figure.Value, decimals)} ({Print.Fixed(figure.Mcse, decimals)})" : "–";
    }
}
