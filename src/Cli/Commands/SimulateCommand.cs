using System.CommandLine;
using System.Security.Cryptography;
using System.Text;
using DistBootstrap.Cli.Flags;
using DistBootstrap.Cli.Presentation;
using DistBootstrap.Cli.Reports;
using DistBootstrap.Cli.Results;
using DistBootstrap.Cli.Terminal;
using DistBootstrap.Coordinator;
using DistBootstrap.Data;
using DistBootstrap.Data.Files;
using DistBootstrap.Data.Output;
using DistBootstrap.Data.Surveys;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Inference.Jobs;
using DistBootstrap.Stats.Studies;
using DistBootstrap.Stats.Studies.Populations;

namespace DistBootstrap.Cli.Commands;

internal sealed class SimulateCommand
{
    private readonly FlagSet set = new(
        "simulate",
        "Measure tests' size and power in a simulation study.",
        "distbootstrap simulate pps-linear --samples 200"
    );
    private readonly Argument<string> path;
    private readonly Flag samples;
    private readonly Flag replicates;
    private readonly Flag seed;
    private readonly Flag dryRun;
    private readonly Flag replay;
    private readonly Flag to;
    private readonly Flag export;
    private readonly Flag encoding;
    private readonly OutputFlags outputFlags;
    private readonly ComputeFlags compute;

    private SimulateCommand()
    {
        path = set.Positional("STUDY", "A TOML file, or the name of a bundled study; 'distbootstrap examples' writes those out.");
        samples = set.Value("--samples", "N", "Samples for each condition, in place of the file's. A larger number extends a stored run.");
        replicates = set.Value("--replicates", "B", "Replicates for each sample, in place of the file's.");
        seed = set.Value("--seed", "N", "The seed, in place of the file's.");
        dryRun = set.Switch("--dry-run", "Check the file and estimate the time.");
        replay = set.Value(
            "--replay",
            "CONDITION:SAMPLE",
            "Write one sample, both counted from 1, and print the command that analyses it."
        );
        to = set.Value("--to", "FILE", "Where --replay writes.");
        export = set.Value("--export", "FILE", "Also write every sample's p-values and estimates as CSV.");
        encoding = set.Value("--encoding", "NAME", "The encoding of the study and its frame, such as windows-1252.");
        (outputFlags, compute) = (new OutputFlags(set), new ComputeFlags(set));
    }

    public static Command Create()
    {
        var command = new SimulateCommand();
        return command.set.Runs(command.Execute);
    }

    private void Execute(ParseResult line)
    {
        to.Forbid(line, !replay.IsGiven(line), "goes with --replay. For every sample's results use --export.");
        Output output = outputFlags.Read(line);
        bool runs = !dryRun.IsOn(line) && !replay.IsGiven(line);
        using var run = new Run(line, runs ? output : output with { Folder = null });
        using Session? session = runs ? compute.Start(line, output.Quiet) : null;
        StoredStudy stored = Load(line, output, run);
        List<string> inputs = [stored.File];
        Study study = stored.Open(
            (file, missing) =>
            {
                inputs.Add(Path.Combine(Path.GetDirectoryName(stored.File) ?? "", file));
                return run.Read(
                    new SurveyRequest(inputs[^1], new ReadOptions { Encoding = encoding.Text(line) })
                    {
                        EveryColumn = true,
                        Missing = missing,
                    }
                ).Survey.Frame;
            }
        );
        Array.ForEach(Array.FindAll([to, export], flag => flag.IsGiven(line)), flag =>
            AtomicFile.RefuseOverwriting(flag.Name, flag.Text(line)!, [.. inputs])
        );
        if (replay.Text(line) is { } which)
        {
            StudyPreview.Replay(study, which, to.Required(line, "sample.csv"));
            return;
        }

        var arena = new Arena();
        Array.ForEach(study.Scenarios, scenario => scenario.Check(arena));
        if (session is null)
        {
            StudyPreview.DryRun(study, compute.Cores(line), output.Json);
            return;
        }

        long resumed = run.Folder is null ? 0 : Resume(run, study, stored);
        var summary = new StudySummary(study);
        StudyFiles.Exporting(export.Text(line), study, exportFold => run.Compute(
                new StudyJob(study),
                session,
                (first, results) =>
                {
                    summary.Fold(results);
                    exportFold(first, results);
                },
                study.Units - resumed < compute.Cores(line)
                    ? (first, store, cancellation) => DivideReplicates(study, session, first, store, cancellation)
                    : null
            ));
        Deliver(summary, run, output);
    }

    private StoredStudy Load(ParseResult line, Output output, Run run)
    {
        (string file, List<string> notes) = (line.GetValue(path)!, []);
        bool isName = !File.Exists(file) && file != "-" && !Path.HasExtension(file) && Path.GetFileName(file) == file;
        string text =
            !isName ? TextInput.ReadAll(file, encoding.Text(line), notes)
            : Bundled.StudyNames.Contains(file) ? Bundled.Text($"studies/{file}.toml")
            : throw new InputException(
                $"'{file}' is neither a file nor a bundled study. {Spelling.Suggest(file, Bundled.StudyNames, "bundled studies")}"
            );
        run.Note(notes);
        run.AddInput(file, () => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text))));
        return new StoredStudy(
            AnalysisOutput.CurrentFormat,
            file,
            text,
            samples.Whole(line, 1, Study.MostSamples),
            replicates.Whole(line, 2, Limits.Replicates),
            seed.Whole(line, long.MinValue, long.MaxValue),
            output.Alpha,
            null
        );
    }

    // Comments, layout and the number of samples may change. Every other setting, and any frame, may not.
    private static long Resume(Run run, Study study, StoredStudy stored)
    {
        Dictionary<string, string> identity = study
            .Document.Flatten()
            .Where(entry => entry.Key is not ("samples" or "format"))
            .ToDictionary();
        (identity["the command"], identity["seed"]) = ("simulate", $"{study.Seed}");
        foreach ((int index, InputOutput frame) in run.Inputs![1..].Index())
        {
            identity[$"the SHA-256 of frame {index + 1}"] = frame.Sha256;
        }

        long done = run.Resume(identity);
        if (done > study.Units)
        {
            long each = (done + study.Scenarios.Length - 1) / study.Scenarios.Length;
            throw new InputException(
                $"{run.Folder!.Path} already holds {each} samples a condition, and {study.Samples} would replace its results with fewer. Ask for --samples {each} or more, or use another --out."
            );
        }

        run.Keep(StoredStudy.ContextName, Json.Bytes(stored with { Run = run.Account }, Json.Default.StoredStudy));
        return done;
    }

    // With too few samples to fill the cores, each is drawn here and its replicates are the job.
    private static void DivideReplicates(
        Study study,
        Session session,
        long first,
        Action<long, double[]> store,
        CancellationToken cancellation
    )
    {
        double[] Replicate(ReplicateJob job)
        {
            var values = new double[job.Units * job.Width];
            session.Run(job, 0, (at, results) => results.CopyTo(values, at * job.Width), cancellation);
            return values;
        }

        var arena = new Arena();
        for (long unit = first; unit < study.Units; unit++)
        {
            (Scenario scenario, long sample) = study.Locate(unit);
            var result = new double[study.Width];
            scenario.Run(sample, arena, Replicate, result);
            store(unit, result);
        }
    }

    private static void Deliver(StudySummary summary, Run run, Output where)
    {
        RunOutput account = run.Account;
        if (where.Json)
        {
            Json.Print(StudyOutput.Of(summary, account), Json.Default.StudyOutput);
        }
        else
        {
            Page.Print(StudyBlocks.ForTerminal(summary));
        }

        summary.Warnings.ToList().ForEach(StandardError.Warning);
        if (run.Folder is { } folder)
        {
            StudyFiles.WriteResults(folder.File("results.csv"), summary);
            if (summary.Conditions.Any(condition => condition.Estimates.Length > 0))
            {
                StudyFiles.WriteEstimates(folder.File("estimates.csv"), summary);
            }

            AtomicFile.Write(folder.File("result.json"), stream =>
                stream.Write(Json.Bytes(StudyOutput.Of(summary, account), Json.Default.StudyOutput))
            );
            new StudyReport(summary).Write(folder.Path, account);
        }
    }
}
