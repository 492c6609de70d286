using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Numerics.Elementary;

namespace DistBootstrap.Data.Surveys;

/// <summary>Numbered columns that seem to be replicate weights.</summary>
/// <param name="Prefix">What their names start with.</param>
/// <param name="Names">In numerical order.</param>
/// <param name="Centre">The column that they vary round, if there is one.</param>
/// <param name="AreFactors">Whether they vary round 1 instead.</param>
internal sealed record ReplicateRun(string Prefix, string[] Names, string? Centre, bool AreFactors);

/// <summary>Tells replicate weights from numbered questions: in each row, replicates average out to a main weight.</summary>
internal static class ReplicateRuns
{
    private const int RowsExamined = 1000;
    private const int FewestUnnamed = 8;

    /// <summary>Replicates that were calibrated one by one miss the main weight by a little more than chance.</summary>
    private const double Slack = 0.05;

    public static List<ReplicateRun> In(Frame frame)
    {
        Dictionary<string, Column> columns = frame.Columns.DistinctBy(column => column.Name).ToDictionary(column => column.Name);
        int[] rows =
        [
            .. Enumerable.Range(0, Math.Min(frame.Rows, RowsExamined)).Select(
                i => (int)((long)i * frame.Rows / Math.Min(frame.Rows, RowsExamined))
            ),
        ];
        List<ReplicateRun> runs = [];
        foreach ((string prefix, string[] names) in DesignNames.Runs(columns.Keys))
        {
            bool isNamed = DesignNames.ReplicatePrefix().IsMatch(prefix);
            bool isSure = DesignNames.AreReplicates(prefix, names.Length);
            Column[] run = Array.ConvertAll(names, name => columns[name]);
            if ((names.Length < FewestUnnamed && !isSure) || Array.Exists(run, column => column.IsText || column.IsDate))
            {
                continue;
            }

            RowMean[] means = [.. rows.Select(row => MeanOf(run, row)).Where(mean => double.IsFinite(mean.Value))];
            string? centre = Centre(means, columns.Values.ExceptBy(names, column => column.Name));
            bool areFactors = centre is null && Misfit(means, _ => 1) < 1;

            // A scale's items vary round their mean score too, but most are whole numbers on a short scale, and the score is no weight.
            double[] given = [.. run.SelectMany(column => rows.Select(row => column.Values[row])).Where(value => Math.Abs(value) > 0)];
            bool areItems = 2 * given.Count(IsAnswer) > given.Length;
            if (isSure || (centre is not null && (isNamed || (!areItems && DesignNames.AnyWeight().IsMatch(centre)))))
            {
                runs.Add(new ReplicateRun(prefix, names, centre, areFactors));
            }
        }

        return runs;
    }

    private static bool IsAnswer(double value) => double.IsInteger(value) && value <= 10;

    private static RowMean MeanOf(Column[] run, int row)
    {
        double mean = run.Average(column => column.Values[row]);
        double variance = run.Sum(column => Real.Pow(column.Values[row] - mean, 2)) / (run.Length - 1);
        return new RowMean(row, mean, Math.Sqrt(variance / run.Length));
    }

    // Of columns that fit equally, such as a weight and its rounded copy, the one named like a weight.
    private static string? Centre(RowMean[] means, IEnumerable<Column> candidates) =>
        candidates
            .Where(column => column is { IsFactor: false, IsDate: false })
            .Select(column => (column.Name, Misfit: Misfit(means, row => column.Values[row])))
            .Where(candidate => candidate.Misfit < 1)
            .OrderBy(candidate => !DesignNames.AnyWeight().IsMatch(candidate.Name))
            .ThenBy(candidate => candidate.Misfit)
            .Select(candidate => candidate.Name)
            .FirstOrDefault();

    // The distance from the rows' means, as a share of what chance allows. NaN if the column is missing where they are not.
    private static double Misfit(RowMean[] means, Func<int, double> centre) =>
        means.Sum(mean => Math.Abs(mean.Value - centre(mean.Row))) / means.Sum(mean => (Slack * Math.Abs(mean.Value)) + (1.5 * mean.Error));

    private sealed record RowMean(int Row, double Value, double Error);
}
