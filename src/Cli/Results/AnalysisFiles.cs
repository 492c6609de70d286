using DistBootstrap.Data;
using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Output;
using DistBootstrap.Data.Surveys;
using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Inference.Results;

namespace DistBootstrap.Cli.Results;

/// <summary>An analysis's tidy CSV files.</summary>
internal static class AnalysisFiles
{
    private static readonly string[] Statistics = ["bootstrap-lr", "bootstrap-score", "bootstrap-pearson"];

    public static void WriteResults(string path, AnalysisOutput output) => AtomicFile.WriteText(path, writer =>
        {
            var csv = new CsvWriter(writer);
            csv.Row("hypothesis", "df", "method", "statistic", "p", "mcse", "familywise_p", "recommended", "interval_low", "interval_high");
            foreach (TestOutput test in output.Tests)
            {
                foreach ((string name, MethodOutput method) in test.Methods)
                {
                    double[]? interval = name == "bootstrap-lr" ? test.Interval : null;
                    csv.Row(
                        test.Hypothesis,
                        test.Df,
                        name,
                        method.Statistic,
                        method.P,
                        method.Mcse,
                        method.FamilywiseP,
                        name == test.Recommended,
                        interval?[0],
                        interval?[1]
                    );
                }
            }
        });

    public static void WriteCoefficients(string path, CoefficientOutput[] coefficients) => AtomicFile.WriteText(path, writer =>
        {
            var csv = new CsvWriter(writer);
            csv.Row("name", "estimate", "se", "wald_low", "wald_high");
            Array.ForEach(coefficients, c => csv.Row(c.Name, c.Estimate, c.Se, c.WaldInterval?[0], c.WaldInterval?[1]));
        });

    /// <summary>One row for each replicate and quantity: a test's statistic, already scaled by c·B, or a coefficient's estimate.</summary>
    public static void WriteReplicates(string path, AnalysisResult result) => AtomicFile.WriteText(path, writer =>
        {
            var csv = new CsvWriter(writer);
            csv.Row("replicate", "status", "subject", "quantity", "value");
            (string Subject, string Quantity, Func<int, double> Value)[] quantities =
            [
                .. result.Tests.SelectMany(test =>
                    Statistics
                        .Select(test.Find)
                        .OfType<MethodResult>()
                        .Select(method => (test.Hypothesis, method.Name, (Func<int, double>)(replicate => method.Replicates![replicate])))
                ),
                .. (result.Coefficients ?? []).Select(coefficient => (coefficient.Name, "estimate", coefficient.InReplicate!)),
            ];
            foreach ((int replicate, ReplicateStatus status) in (result.Replicates?.Statuses ?? []).Index())
            {
                Array.ForEach(quantities, quantity =>
                    csv.Row(replicate + 1, status.Describe(), quantity.Subject, quantity.Quantity, quantity.Value(replicate))
                );
            }
        });

    /// <summary>The bootstrap distributions in replicates.csv, by hypothesis and method.</summary>
    public static ILookup<(string Hypothesis, string Method), double> ReadReplicates(string path)
    {
        if (!File.Exists(path) || !File.ReadLines(path).Skip(1).Any())
        {
            return Array.Empty<double>().ToLookup(_ => ("", ""));
        }

        Frame frame = SurveyReader
            .Read(
                new SurveyRequest(path, new ReadOptions { Delimiter = ",", Decimal = "." })
                {
                    Columns = [("subject", ColumnRole.Any), ("quantity", ColumnRole.Any), ("value", ColumnRole.Number)],
                }
            )
            .Survey.Frame;
        (Column subject, Column quantity, double[] values) = (frame["subject"], frame["quantity"], frame["value"].Values);
        return Enumerable
            .Range(0, frame.Rows)
            .Where(row => !double.IsNaN(values[row]))
            .ToLookup(row => (subject.Code(subject.Values[row]), quantity.Code(quantity.Values[row])), row => values[row]);
    }

    /// <summary>The table as the published command reads it.</summary>
    public static void WritePublished(string path, TableSummary table) => AtomicFile.WriteText(path, writer =>
        {
            var csv = new CsvWriter(writer);
            csv.Row([.. table.Variables, "proportion", "deff", "se"]);
            foreach (Cell cell in table.Cells.Concat(table.Margins))
            {
                csv.Row([.. cell.Levels, cell.Proportion, cell.DesignEffect, cell.StandardError]);
            }
        });
}
