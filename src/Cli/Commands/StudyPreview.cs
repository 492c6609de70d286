using System.Diagnostics;
using System.Text.Json.Nodes;
using DistBootstrap.Cli.Flags;
using DistBootstrap.Cli.Presentation;
using DistBootstrap.Cli.Results;
using DistBootstrap.Cli.Terminal;
using DistBootstrap.Data.Output;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Designs.Margins;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Inference.Jobs;
using DistBootstrap.Stats.Inference.Presentation;
using DistBootstrap.Stats.Studies;

namespace DistBootstrap.Cli.Commands;

/// <summary>Ways to look at a study without running it.</summary>
internal static class StudyPreview
{
    private const double SecondsTimed = 1.5;
    private const int ReplicatesTimed = 512;

    public static void DryRun(Study study, long cores, bool json)
    {
        var samples = new SampleRunner();
        double[] seconds = Array.ConvertAll(study.Scenarios, scenario =>
            SecondsPerSample(scenario, samples, SecondsTimed / study.Scenarios.Length)
        );
        double total = seconds.Sum() * study.Samples / cores;
        if (json)
        {
            var estimate = new JsonObject
            {
                ["format"] = Json.Format,
                ["command"] = "simulate",
                ["conditions"] = seconds.Length,
                ["samples"] = study.Samples,
            };
            estimate["run"] = new JsonObject { ["threads"] = cores, ["estimated_seconds"] = total };
            Json.Print(estimate, Json.Default.JsonObject);
            return;
        }

        Page.Print([
            new Heading(study.Title, 1),
            StudyBlocks.Size(study),
            new Grid(
                ["#", "Condition", "ms a sample"],
                "llr",
                [.. study.Scenarios.Select((s, i) => new[] { $"{i + 1}", s.Condition.ToString(), Print.Number(1000 * seconds[i], 2) })]
            ),
            new Heading($"The file has no mistakes. Estimated time: {Progress.Duration(total)} on {Words.Count(cores, "thread")}."),
        ]);
    }

    public static void Replay(Study study, string which, string path)
    {
        if (
            which.Split(':') is not [var first, var second]
            || !int.TryParse(first, out int condition)
            || !int.TryParse(second, out int sample)
            || condition < 1
            || condition > study.Scenarios.Length
            || sample < 1
        )
        {
            throw new InputException(
                $"--replay {which} is not a sample.",
                $"Write CONDITION:SAMPLE, with a condition from 1 to {study.Scenarios.Length} and a sample from 1."
            );
        }

        Scenario scenario = study.Scenarios[condition - 1];
        (Frame frame, KnownTotals? totals, OptionValues options) = scenario.Replay(sample - 1);
        FrameWriter.Write(path, [frame]);
        if (totals is not null)
        {
            string beside = (path == "-" ? "sample" : path) + ".totals.csv";
            FrameWriter.Write(beside, [totals.ToFrame()]);
            StandardError.Say($"Wrote the population's totals to {beside}.");
            options = options.With(DesignOptions.Calibrate, beside);
        }

        StandardError.Say(
            $"Wrote sample {sample} of condition {condition} ({scenario.Condition}) to {path}. This command analyses it as the study does:"
        );
        Console.WriteLine(Usage.Quote([scenario.Analysis.Request.Kind.Name, path, .. options.Arguments]));
    }

    // Only some replicates are computed, and stand in for the rest. The first sample also pays for compiling, so it is not counted.
    private static double SecondsPerSample(Scenario scenario, SampleRunner samples, double budget)
    {
        double skipped = 0;
        double[] Replicate(ReplicateJob job)
        {
            if (job.Units == 0)
            {
                return [];
            }

            int count = (int)Math.Min(job.Units, ReplicatesTimed);
            var values = new double[job.Units * job.Width];
            using IChunkRunner runner = job.CreateRunner();
            long started = Stopwatch.GetTimestamp();
            runner.Run(0, count, [], values.AsSpan(0, count * job.Width), CancellationToken.None);
            skipped += Stopwatch.GetElapsedTime(started).TotalSeconds * (job.Units - count) / count;
            for (int i = count * job.Width; i < values.Length; i++)
            {
                values[i] = values[i - (count * job.Width)];
            }

            return values;
        }

        var result = new double[scenario.Layout.Width];
        samples.Run(scenario, 0, Replicate, result);
        (skipped, int timed, var clock) = (0, 0, Stopwatch.StartNew());
        do
        {
            samples.Run(scenario, ++timed, Replicate, result);
        } while (clock.Elapsed.TotalSeconds < budget);
        return (clock.Elapsed.TotalSeconds + skipped) / timed;
    }
}
