using DistBootstrap.Data.Output;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Studies;

namespace DistBootstrap.Cli.Results;

/// <summary>A study's tidy CSV files. Each row starts with its condition's number and values.</summary>
internal static class StudyFiles
{
    public static void WriteResults(string path, StudySummary summary) => AtomicFile.WriteText(path, writer =>
        {
            Action<int, object?[]> row = Table(
                writer,
                summary.Study,
                "hypothesis",
                "method",
                "alpha",
                "rejection_rate",
                "mcse",
                "samples",
                "failed"
            );
            foreach ((int index, ConditionSummary condition) in summary.Conditions.Index())
            {
                foreach (
                    (MethodTally tally, int a) in condition.Methods.SelectMany(tally => summary.Study.Alphas.Select((_, a) => (tally, a)))
                )
                {
                    row(
                        index,
                        [
                            tally.Hypothesis,
                            tally.Method,
                            summary.Study.Alphas[a],
                            tally.RejectionRate(a).Value,
                            tally.RejectionRate(a).Mcse,
                            tally.Samples,
                            condition.Drawn - tally.Samples,
                        ]
                    );
                }
            }
        });

    public static void WriteEstimates(string path, StudySummary summary) => AtomicFile.WriteText(path, writer =>
        {
            Action<int, object?[]> row = Table(writer, summary.Study, "coefficient", "truth", "measure", "value", "mcse", "samples");
            foreach (
                (int index, EstimateTally estimate) in summary.Conditions.SelectMany(
                    (condition, index) => condition.Estimates.Select(estimate => (index, estimate))
                )
            )
            {
                Array.ForEach(estimate.Figures, entry =>
                    row(index, [estimate.Coefficient, estimate.Truth, entry.Name, entry.Figure.Value, entry.Figure.Mcse, estimate.Samples])
                );
            }
        });

    /// <summary>Runs the work with a fold that writes each sample's results as they pass, or with one that does nothing.</summary>
    public static void Exporting(string? path, Study study, Action<Action<long, double[]>> work)
    {
        if (path is null)
        {
            work((_, _) => { });
            return;
        }

        AtomicFile.WriteText(path, writer =>
        {
            Action<int, object?[]> row = Table(writer, study, "sample", "status", "subject", "quantity", "value");
            work(
                (first, results) =>
                {
                    for (int i = 0; i < results.Length / study.Width; i++)
                    {
                        (Scenario scenario, long sample) = study.Locate(first + i);
                        var fault = (SampleFault)(int)results[i * study.Width];
                        foreach ((string subject, string quantity, int at) in Quantities(scenario))
                        {
                            row(
                                (int)((first + i) % study.Scenarios.Length),
                                [
                                    sample + 1,
                                    fault == SampleFault.None ? "computed" : fault.Describe(),
                                    subject,
                                    quantity,
                                    results[(i * study.Width) + at],
                                ]
                            );
                        }
                    }
                }
            );
        });
    }

    private static IEnumerable<(string Subject, string Quantity, int At)> Quantities(Scenario scenario)
    {
        string[] ofEstimate = ["estimate", "se", "wald_low", "wald_high", "bootstrap_low", "bootstrap_high"];
        return scenario
            .Analysis.Hypotheses.SelectMany(
                (hypothesis, h) => scenario.Analysis.Methods.Select((method, m) => (hypothesis, method, scenario.PAt(h, m)))
            )
            .Concat(
                scenario.Truths.SelectMany((truth, t) => ofEstimate.Select((name, k) => (truth.Coefficient, name, scenario.TruthAt(t) + k)))
            );
    }

    private static Action<int, object?[]> Table(TextWriter writer, Study study, params string[] columns)
    {
        var csv = new CsvWriter(writer);
        string[] names = study.Labels;
        csv.Row([
            "condition",
            .. names.Select(name => columns.Contains(name) || name == "condition" ? "condition_" + name : name),
            .. columns,
        ]);
        return (condition, cells) =>
            csv.Row([condition + 1, .. names.Select(name => study.Scenarios[condition].Condition.Settings[name].ToString()), .. cells]);
    }
}
