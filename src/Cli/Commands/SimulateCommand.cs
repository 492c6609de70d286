using System.Security.Cryptography;
using System.Text;
using DistBootstrap.Cli.Flags;
using DistBootstrap.Cli.Live;
using DistBootstrap.Cli.Presentation;
using DistBootstrap.Cli.Reports;
using DistBootstrap.Cli.Resources;
using DistBootstrap.Cli.Results;
using DistBootstrap.Cli.Terminal;
using DistBootstrap.Coordinator;
using DistBootstrap.Data;
using DistBootstrap.Data.Files;
using DistBootstrap.Data.Output;
using DistBootstrap.Data.Surveys;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Inference.Jobs;
using DistBootstrap.Stats.Studies;
using Command = System.CommandLine.Command;

namespace DistBootstrap.Cli.Commands;

internal static class SimulateCommand
{
    public static readonly Option<string?> Export = Option.Text(
        "export",
        "FILE",
        "Also write every sample of a study, with its p-values and estimates, as CSV."
    );

    private const string Name = "simulate";

    private static readonly Option<long?> Samples = Option.Whole(
        "samples",
        "N",
        "Samples for each condition, in place of the file's. A larger number extends a stored run.",
        1,
        Study.MostSamples
    );

    private static readonly Option<long?> Replicates = Option.Whole(
        "replicates",
        "B",
        "Replicates for each sample, in place of the file's.",
        2,
        Limits.Replicates
    );

    private static readonly Option<long?> Seed =
        Option.Whole("seed", "N", "The seed, in place of the file's.", long.MinValue, long.MaxValue);

    private static readonly Option<bool> DryRun = Option.Switch("dry-run", "Check the file and estimate the time.");

    private static readonly Option<string?> To = Option.Text("to", "FILE", $"Where {StudySummary.Replay} writes.");

    private static readonly Option<string?> TextEncoding = Option.Text(
        "encoding",
        "NAME",
        "The encoding of the study and its frame, such as windows-1252."
    );

    public static Command Create() =>
        new FlagSet(Name, "Measure tests' size and power in a simulation study.", "distbootstrap simulate pps-linear --samples 200")
            .Positional("STUDY", "A TOML file, or the name of a bundled study; 'distbootstrap examples' writes those out.")
            .Add(Samples, Replicates, Seed, DryRun, StudySummary.Replay, To, Export, TextEncoding)
            .AddOutput()
            .AddCompute()
            .Runs(Execute);

    private static void Execute(Line line)
    {
        Option<string?> replay = StudySummary.Replay;
        line.Forbid([To], !line.Has(replay), $"goes with {replay}.", $"For every sample's results use {Export}.");
        bool runs = !line.Get(DryRun) && !line.Has(replay);
        using var run = new Run(runs ? line : line with { Values = line.Values.Without(OutputFlags.Out) });
        using Session? session = runs ? ComputeFlags.Start(line) : null;
        StoredStudy stored = Load(line, run);
        Study study = Open(stored, line, run);
        if (line.Get(replay) is { } which)
        {
            StudyPreview.Replay(study, which, line.Require(To, "sample.csv"));
            return;
        }

        Array.ForEach(study.Scenarios, new SampleRunner().Check);
        if (session is null)
        {
            StudyPreview.DryRun(study, ComputeFlags.Cores(line), line.Get(OutputFlags.Json));
            return;
        }

        study = run.Folder is null ? study : Resume(run, study, stored);
        bool hasIdleCores = study.Units - run.Resumed < ComputeFlags.Cores(line);
        Computation? divided = hasIdleCores
            ? (first, store, cancellation) => DivideReplicates(study, session, first, store, cancellation)
            : null;
        var summary = new StudySummary(study);
        var interim = new InterimStudy(summary);
        StudyFiles.Exporting(line.Get(Export), summary, fold => run.Compute(new StudyJob(study), session, fold, interim, divided));
        Deliver(summary, run, line);
        session.Conclude();
    }

    private static StoredStudy Load(Line line, Run run)
    {
        string file = line.Path;
        List<string> notes = [];
        bool isName = !File.Exists(file) && file != "-" && !Path.HasExtension(file) && Path.GetFileName(file) == file;
        if (isName && !Bundled.StudyNames.Contains(file))
        {
            throw new InputException(
                $"'{file}' is neither a file nor a bundled study.",
                Spelling.Suggest(file, Bundled.StudyNames, "bundled studies")
            );
        }

        string text = isName ? Bundled.Text($"studies/{file}.toml") : TextInput.ReadAll(file, line.Get(TextEncoding), notes);
        run.Note(notes);
        run.AddInput(file, () => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text))));
        double? alpha = line.Has(AnalysisRequest.Alpha) ? line.Get(AnalysisRequest.Alpha) : null;
        return new StoredStudy(Json.Format, file, text, line.Get(Samples), line.Get(Replicates), line.Get(Seed), alpha, null);
    }

    private static Study Open(StoredStudy stored, Line line, Run run)
    {
        List<string> inputs = [stored.File];
        Frame LoadFrame(string file, string[] missing)
        {
            inputs.Add(Path.Combine(Path.GetDirectoryName(stored.File) ?? "", file));
            var options = new ReadOptions { Encoding = line.Get(TextEncoding) };
            return run.Read(new SurveyRequest(inputs[^1], options) { EveryColumn = true, Missing = missing }).Survey.Frame;
        }

        Study study = stored.Open(LoadFrame);
        foreach (Option<string?> output in new[] { To, Export }.Where(line.Has))
        {
            AtomicFile.RefuseOverwriting(Phrase.Flags(output)!, line.Get(output)!, [.. inputs]);
        }

        return study;
    }

    // Comments, layout and the number of samples may change. Every other setting, and any frame, may not.
    private static Study Resume(Run run, Study study, StoredStudy stored)
    {
        Dictionary<string, string> identity =
            study.Document.Flatten().Where(entry => entry.Key is not ("samples" or "format")).ToDictionary();
        identity["the command"] = Name;
        identity["seed"] = $"{study.Seed}";
        foreach ((int index, InputOutput frame) in run.Inputs![1..].Index())
        {
            identity[$"the SHA-256 of frame {index + 1}"] = frame.Sha256;
        }

        ResultLayout layout = run.Resume(identity, study.Layout);
        long done = run.Resumed;
        if (done > study.Units)
        {
            long each = (done + study.Scenarios.Length - 1) / study.Scenarios.Length;
            throw new InputException(
                $"{run.Folder!.Path} already holds {each} samples a condition, and {study.Samples} would replace its results with fewer.",
                $"Ask for {Samples} {each} or more, or use another {OutputFlags.Out}."
            );
        }

        Study resumed = study.Resuming(layout);
        if (resumed != study)
        {
            string kept = layout.IsRecorded ? "methods" : "methods and design degrees of freedom";
            run.Note([$"{run.Folder!.Path} keeps the {kept} of the version that began it. For this version's, use a new --out."]);
        }

        run.Keep(StoredStudy.ContextName, Json.Bytes(stored with { Run = run.Account }, Json.Default.StoredStudy));
        return resumed;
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
            if (job.Units > 0)
            {
                session.Run(job, 0, (at, results) => results.CopyTo(values, at * job.Width), cancellation);
            }

            return values;
        }

        var samples = new SampleRunner();
        for (long unit = first; unit < study.Units; unit++)
        {
            (Scenario scenario, long sample) = study.Locate(unit);
            var result = new double[study.Width];
            samples.Run(scenario, sample, Replicate, result);
            store(unit, result);
        }
    }

    private static void Deliver(StudySummary summary, Run run, Line line)
    {
        RunOutput account = run.Account;
        if (line.Get(OutputFlags.Json))
        {
            Json.Print(StudyOutput.Of(summary, account), Json.Default.StudyOutput);
        }
        else
        {
            Page.Print(StudyBlocks.ForTerminal(summary));
        }

        summary.Warnings.ToList().ForEach(warning => StandardError.Warning($"{warning}"));
        if (run.Folder is { } folder)
        {
            StudyFiles.Write(folder.Path, summary, account);
            new StudyReport(summary).Write(folder.Path, account);
        }
    }
}
