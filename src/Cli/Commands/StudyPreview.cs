using System.Diagnostics;
using System.Text.Json.Nodes;
using DistBootstrap.Cli.Presentation;
using DistBootstrap.Cli.Results;
using DistBootstrap.Cli.Terminal;
using DistBootstrap.Data.Output;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Inference.Jobs;
using DistBootstrap.Stats.Studies;
using DistBootstrap.Stats.Studies.Populations;

namespace DistBootstrap.Cli.Commands;

/// <summary>Ways to look at a study without running it.</summary>
internal static class StudyPreview
{
    private const double SecondsTimed = 1.5;
    private const int ReplicatesTimed = 512;

    public static void DryRun(Study study, long cores, bool json)
    {
        var arena = new Arena();
        double[] seconds = Array.ConvertAll(study.Scenarios, scenario =>
            SecondsPerSample(scenario, arena, SecondsTimed / study.Scenarios.Length)
        );
        double total = seconds.Sum() * study.Samples / cores;
        if (json)
        {
            var estimate = new JsonObject
            {
                ["format"] = AnalysisOutput.CurrentFormat,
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
                [.. study.Scenarios.Select((s, i) => new[] { $"{i + 1}", s.Condition.ToString(), Show.Number(1000 * seconds[i], 2) })]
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
                $"--replay {which} is not a sample. Write CONDITION:SAMPLE, with a condition from 1 to {study.Scenarios.Length} and a sample from 1."
            );
        }

        Scenario scenario = study.Scenarios[condition - 1];
        FrameWriter.Write(path, [scenario.Draw(sample - 1, new Arena(), everyColumn: true)]);
        StandardError.Say(
            $"Wrote sample {sample} of condition {condition} ({scenario.Condition}) to {path}. This command analyses it as the study does:"
        );
        Console.WriteLine(Usage.Quote(Arguments(scenario.Analysis.Request, path, scenario.SeedOf(sample - 1))));
    }

    private static IEnumerable<string> Arguments(AnalysisRequest request, string path, long seed)
    {
        DesignRequest design = request.Design;
        static string? Joined(string[] names) => names.Length == 0 ? null : string.Join(',', names);
        (string Flag, object? Value)[] flags =
        [
            ("formula", request.Formula),
            ("family", request.Family),
            ("link", request.Link),
            .. request.Tests.Select(test => ("test", (object?)test)),
            ("vars", Joined(request.Vars)),
            ("null", request.Null),
            ("against", request.Against),
            ("response", request.Response),
            ("group", request.Group),
            ("count", request.Count),
            ("where", request.Where),
            ("weight", design.Weight),
            ("strata", Joined(design.Strata)),
            ("cluster", Joined(design.Cluster)),
            ("fpc", design.Fpc),
            ("inclusion", design.Inclusion),
            ("lonely", design.Lonely == LonelyRule.Fail ? null : design.Lonely.ToString().ToLowerInvariant()),
            ("df", design.Df),
            ("replicates", design.Replicates),
            ("seed", seed),
            ("alpha", request.Alpha == AnalysisRequest.DefaultAlpha ? null : request.Alpha),
        ];
        return
        [
            request.Command,
            path,
            .. design.Poisson ? ["--poisson"] : Array.Empty<string>(),
            .. flags.Where(f => f.Value is not null).SelectMany(f => new[] { "--" + f.Flag, Words.Plain($"{f.Value}") }),
        ];
    }

    // Only some replicates are computed, and stand in for the rest. The first sample also pays for compiling, so it is not counted.
    private static double SecondsPerSample(Scenario scenario, Arena arena, double budget)
    {
        double skipped = 0;
        double[] Replicate(ReplicateJob job)
        {
            int count = (int)Math.Min(job.Units, ReplicatesTimed);
            var values = new double[job.Units * job.Width];
            using IChunkRunner runner = job.CreateRunner();
            long started = Stopwatch.GetTimestamp();
            runner.Run(0, count, [], values.AsSpan(0, count * job.Width), CancellationToken.None);
            skipped += Stopwatch.GetElapsedTime(started).TotalSeconds * (job.Units - count) / Math.Max(1, count);
            for (int i = count * job.Width; i < values.Length; i++)
            {
                values[i] = values[i - (count * job.Width)];
            }

            return values;
        }

        var result = new double[scenario.Width];
        scenario.Run(0, arena, Replicate, result);
        (skipped, int timed, var clock) = (0, 0, Stopwatch.StartNew());
        do
        {
            scenario.Run(++timed, arena, Replicate, result);
        } while (clock.Elapsed.TotalSeconds < budget);
        return (clock.Elapsed.TotalSeconds + skipped) / timed;
    }
}
