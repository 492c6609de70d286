using DistBootstrap.Data.Output;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Studies;

namespace DistBootstrap.Cli.Results;

/// <summary>A study's JSON and tidy CSV files. Each row starts with its condition's number and values.</summary>
internal static class StudyFiles
{
    public static void Write(string folder, StudySummary summary, RunOutput run)
    {
        AtomicFile.WriteText(Path.Combine(folder, "results.csv"), writer => WriteRates(writer, summary));
        if (summary.Conditions.Any(condition => condition.Estimates.Length > 0))
        {
            AtomicFile.WriteText(Path.Combine(folder, "estimates.csv"), writer => WriteEstimates(writer, summary));
        }

        byte[] json = Json.Bytes(StudyOutput.Of(summary, run), Json.Default.StudyOutput);
        AtomicFile.Write(Path.Combine(folder, Json.FileName), stream => stream.Write(json));
    }

    /// <summary>Runs the work with a fold that summarises the samples and, given a path, writes each one's results as they pass.</summary>
    public static void Exporting(string? path, StudySummary summary, Action<Action<long, double[]>> work)
    {
        if (path is null)
        {
            work((_, results) => summary.Fold(results));
            return;
        }

        AtomicFile.WriteText(path, writer =>
        {
            Action<int, object?[]> row = Table(writer, summary.Study, "sample", "status", "subject", "quantity", "value");
            work((first, results) =>
            {
                summary.Fold(results);
                WriteSamples(row, summary.Study, first, results);
            });
        });
    }

    private static void WriteRates(TextWriter writer, StudySummary summary)
    {
        Action<int, object?[]> row =
            Table(writer, summary.Study, "hypothesis", "method", "alpha", "rejection_rate", "mcse", "samples", "failed");
        foreach ((int index, ConditionSummary condition) in summary.Conditions.Index())
        {
            foreach (MethodTally tally in condition.Methods)
            {
                foreach ((int a, double alpha) in summary.Study.Alphas.Index())
                {
                    (double rate, double error) = tally.RejectionRate(a);
                    row(index, [tally.Hypothesis, tally.Method, alpha, rate, error, tally.Samples, condition.Drawn - tally.Samples]);
                }
            }
        }
    }

    private static void WriteEstimates(TextWriter writer, StudySummary summary)
    {
        Action<int, object?[]> row = Table(writer, summary.Study, "coefficient", "truth", "measure", "value", "mcse", "samples");
        foreach ((int index, ConditionSummary condition) in summary.Conditions.Index())
        {
            foreach (EstimateTally estimate in condition.Estimates)
            {
                foreach ((string name, Measured figure) in estimate.Figures)
                {
                    row(index, [estimate.Coefficient, estimate.Truth, name, figure.Value, figure.Mcse, estimate.Samples]);
                }
            }
        }
    }

    private static void WriteSamples(Action<int, object?[]> row, Study study, long first, double[] results)
    {
        for (int i = 0; i < results.Length / study.Width; i++)
        {
            (Scenario scenario, long sample) = study.Locate(first + i);
            var fault = (SampleFault)(int)results[(i * study.Width) + SampleLayout.FaultAt];
            string status = fault == SampleFault.None ? "computed" : fault.Describe();
            foreach ((string subject, string quantity, int at) in scenario.Layout.Entries)
            {
                row((int)((first + i) % study.Scenarios.Length), [sample + 1, status, subject, quantity, results[(i * study.Width) + at]]);
            }
        }
    }

    private static Action<int, object?[]> Table(TextWriter writer, Study study, params string[] columns)
    {
        var csv = new CsvWriter(writer);
        string[] names = study.Labels;
        csv.Row(
            ["condition", .. names.Select(name => columns.Contains(name) || name == "condition" ? "condition_" + name : name), .. columns]
        );
        return (condition, cells) =>
            csv.Row([condition + 1, .. names.Select(name => study.Scenarios[condition].Condition.Settings[name].ToString()), .. cells]);
    }
}
