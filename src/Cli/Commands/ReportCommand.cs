using System.CommandLine;
using System.Text;
using DistBootstrap.Cli.Flags;
using DistBootstrap.Cli.Reports;
using DistBootstrap.Cli.Results;
using DistBootstrap.Cli.Terminal;
using DistBootstrap.Coordinator.Checkpoints;
using DistBootstrap.Data.Files;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Frames.Expressions;
using DistBootstrap.Stats.Studies;

namespace DistBootstrap.Cli.Commands;

internal static class ReportCommand
{
    public static Command Create()
    {
        var set = new FlagSet(
            "report",
            "Rebuild report.html from an --out folder, even of a study that is still running.",
            """
            distbootstrap simulate pps-linear --samples 200 --out run
            distbootstrap report run --export samples.csv
            """
        );
        Argument<string> path = set.Positional("DIR", "The --out folder.");
        Flag export = set.Value("--export", "FILE", "For a study, also write every sample's p-values and estimates as CSV.");
        return set.Runs(line =>
        {
            string folder = line.GetValue(path)!;
            if (!RebuildStudy(folder, export.Text(line)))
            {
                export.Forbid(line, true, $"is for a study, and {folder} holds none. An analysis's replicates are in its replicates.csv.");
                RebuildAnalysis(folder);
            }

            StandardError.Say($"Wrote {Path.Combine(folder, Html.FileName)}");
        });
    }

    private static bool RebuildStudy(string folder, string? export)
    {
        using Checkpoint? checkpoint = File.Exists(Path.Combine(folder, Checkpoint.FileName)) ? Checkpoint.Inspect(folder) : null;
        if (checkpoint?.Context(StoredStudy.ContextName) is not { } context)
        {
            return false;
        }

        // Summarising draws nothing, so it needs no frame.
        StoredStudy stored = Json.Parse(Encoding.UTF8.GetString(context), Json.Default.StoredStudy, Checkpoint.FileName);
        var summary = new StudySummary(stored.Open((_, _) => new Frame(0, [])));
        StudyFiles.Exporting(export, summary.Study, exportFold => checkpoint.Replay(
                (first, results) =>
                {
                    summary.Fold(results);
                    exportFold(first, results);
                }
            ));
        new StudyReport(summary).Write(folder, stored.Run!);
        return true;
    }

    private static void RebuildAnalysis(string folder)
    {
        string file = Path.Combine(folder, "result.json");
        if (!File.Exists(file))
        {
            throw new InputException(
                $"{folder} holds no study and no finished analysis. Name a folder that --out wrote, or run its command again to finish it."
            );
        }

        using var reader = new StreamReader(InputFile.OpenFile(file));
        AnalysisOutput output = Json.Parse(reader.ReadToEnd(), Json.Default.AnalysisOutput, file);
        AnalysisReport.Write(
            folder,
            output is { Title: not null, Tests: not null, Notes: not null, Warnings: not null, Run.Notes: not null }
                ? output
                : throw new InputException(
                    $"{file} is not a whole analysis. If it is a study's, restore its {Checkpoint.FileName}; otherwise run its command again."
                )
        );
    }
}
