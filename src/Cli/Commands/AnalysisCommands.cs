using System.CommandLine;
using DistBootstrap.Cli.Flags;
using DistBootstrap.Cli.Presentation;
using DistBootstrap.Cli.Reports;
using DistBootstrap.Cli.Results;
using DistBootstrap.Cli.Terminal;
using DistBootstrap.Coordinator;
using DistBootstrap.Coordinator.Checkpoints;
using DistBootstrap.Data.Output;
using DistBootstrap.Data.Surveys;
using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Inference.Results;

namespace DistBootstrap.Cli.Commands;

/// <summary>The commands that analyse one survey file.</summary>
internal static class AnalysisCommands
{
    public const string Nhanes = "examples/nhanes.csv --weight WTMEC2YR --strata SDMVSTRA --cluster SDMVPSU";

    private const string PublishHelp = "Also write the table's proportions and design effects, for the published command.";

    /// <summary>Flags that say where and how a run goes, and so may change when it resumes. Files are compared by content.</summary>
    private static readonly string[] Incidental =
    [
        "--alpha",
        "--json",
        "--out",
        "--quiet",
        "--publish",
        "--threads",
        "--listen",
        "--advertise",
        "--min-workers",
        "--tls",
        "--insecure",
        "--wait",
        "--replicate-file",
        "--layout",
        "--replicate-layout",
        "--seed",
        "--replicates",
    ];

    public static Command Glm()
    {
        var set = new FlagSet(
            "glm",
            "Fit a regression and test its terms.",
            $"distbootstrap glm {Nhanes} \\\n  --formula 'HI_CHOL ~ factor(race) + agecat + RIAGENDR' --family binomial"
        );
        Flag formula = set.Value("--formula", "FORMULA", "The model, as in R: 'y ~ x + factor(region)'.");
        Flag family = set.Value("--family", "NAME", "gaussian, binomial, poisson or gamma (gaussian).");
        Flag link = set.Value("--link", "NAME", "logit, probit or cloglog for binomial; inverse or log for gamma (the first).");
        Flag test = set.Repeated(
            "--test",
            "HYPOTHESIS",
            "'x', 'a + b', 'a:b', 'x = 0.5' or 'x = 1, z = 0' (every term that no other contains)."
        );
        return Finish(set, new DesignFlags(set), null, (line, request) =>
            request with
            {
                Formula = formula.Text(line),
                Family = family.Text(line),
                Link = link.Text(line),
                Tests = test.All(line),
            }
        );
    }

    public static Command Table()
    {
        var set = new FlagSet(
            "table",
            "Test the independence of two variables, or the proportions of one.",
            $"distbootstrap table {Nhanes} --vars race,HI_CHOL"
        );
        Flag vars = set.Value("--vars", "A[,B]", "Two variables for independence, or one for goodness of fit.");
        Flag proportions = set.Value("--null", "PROPORTIONS", "0.2,0.3,0.5 in the order of the categories, or by name as in a=1/3,b=2/3.");
        Flag publish = set.Value("--publish", "FILE", PublishHelp);
        return Finish(set, new DesignFlags(set), publish, (line, request) =>
            request with
            {
                Vars = vars.List(line),
                Null = proportions.Text(line),
            }
        );
    }

    public static Command Loglinear()
    {
        var set = new FlagSet(
            "loglinear",
            "Test a hierarchical model of a multiway table.",
            $"distbootstrap loglinear {Nhanes} \\\n  --null 'race*RIAGENDR + HI_CHOL*RIAGENDR'"
        );
        Flag model = set.Value("--null", "MODEL", "The model to test, as in 'a*c + b*c'.");
        Flag against = set.Value("--against", "MODEL", "A larger model that contains it (the saturated one).");
        Flag publish = set.Value("--publish", "FILE", PublishHelp);
        return Finish(set, new DesignFlags(set), publish, (line, request) =>
            request with
            {
                Null = model.Text(line),
                Against = against.Text(line),
            }
        );
    }

    public static Command Homogeneity()
    {
        var set = new FlagSet(
            "homogeneity",
            "Compare groups' proportions from unweighted counts in clusters.",
            "distbootstrap homogeneity examples/housing.csv --response satisfaction --group area --cluster neighbourhood"
        );
        Flag response = set.Value("--response", "COLUMN", "The categories whose proportions are compared.");
        Flag group = set.Value("--group", "COLUMN", "The groups, each a sample of its own clusters.");
        Flag count = set.Value("--count", "COLUMN", "How many units each row stands for (1).");
        Flag proportions = set.Value("--null", "PROPORTIONS", "For one group, the proportions to test, as in 0.4,0.5,0.1.");
        return Finish(set, new BootstrapFlags(set), null, (line, request) =>
            request with
            {
                Response = response.Text(line),
                Group = group.Text(line),
                Count = count.Text(line),
                Null = proportions.Text(line),
            }
        );
    }

    /// <summary>Prints the results, and then stores them if there is a folder.</summary>
    public static void Deliver(AnalysisResult result, AnalysisRequest request, Run run, Output where)
    {
        AnalysisOutput output = AnalysisOutputs.Of(result, request, run.Account);
        if (where.Json)
        {
            Json.Print(output, Json.Default.AnalysisOutput);
        }
        else
        {
            Page.Print(AnalysisBlocks.ForTerminal(output));
        }

        result.Warnings.ForEach(StandardError.Warning);
        if (run.Folder is { } folder)
        {
            Store(folder, result, output);
        }
    }

    private static Command Finish(
        FlagSet set,
        BootstrapFlags design,
        Flag? publish,
        Func<ParseResult, AnalysisRequest, AnalysisRequest> own
    )
    {
        Flag where = set.Value("--where", "CONDITION", "The domain, as in 'age >= 18'. Replicates are formed before rows are dropped.");
        (DataFlags data, OutputFlags outputFlags, ComputeFlags compute) = (new DataFlags(set), new OutputFlags(set), new ComputeFlags(set));
        return set.Runs(line =>
        {
            Output output = outputFlags.Read(line);
            using var run = new Run(line, output);
            using Session session = compute.Start(line, output.Quiet);
            string? published = publish?.Text(line);
            AnalysisRequest request = own(
                line,
                new AnalysisRequest(set.Command.Name)
                {
                    Design = design.Read(line),
                    Where = where.Text(line),
                    Alpha = output.Alpha ?? AnalysisRequest.DefaultAlpha,
                    Extras = published is null ? Extras.All : Extras.All | Extras.EveryMargin,
                }
            );
            var analysis = Analysis.Create(request);
            SurveyRequest files = design.Extend(data.Read(line, compute.Threads(line)), line) with
            {
                Columns = SurveyRequest.ColumnsOf(analysis),
            };
            if (published is not null)
            {
                AtomicFile.RefuseOverwriting("--publish", published, files.Path, files.ReplicateFile);
            }

            PreparedAnalysis prepared = analysis.Prepare(run.Read(files).Survey);
            if (run.Folder is not null)
            {
                run.Resume(Identity(line, request, run.Inputs!));
            }

            var values = new double[prepared.Job.Units * prepared.Job.Width];
            run.Compute(prepared.Job, session, (first, results) => results.CopyTo(values, first * prepared.Job.Width));
            AnalysisResult result = prepared.Finish(values);
            Deliver(result, request, run, output);
            if (published is not null)
            {
                AnalysisFiles.WritePublished(published, result.Table!);
                StandardError.Say($"Wrote {published}. Publish n = {result.Rows.Used} with it.");
            }
        });
    }

    private static Dictionary<string, string> Identity(ParseResult line, AnalysisRequest request, InputOutput[] inputs)
    {
        Dictionary<string, string> identity = line
            .CommandResult.Command.Options.Select(option => new Flag(option))
            .Where(flag => flag.IsGiven(line) && !Incidental.Contains(flag.Name))
            .ToDictionary(flag => flag.Name, flag => flag.All(line) is [] ? "given" : $"'{string.Join("' '", flag.All(line))}'");
        (identity["the command"], identity["--seed"], identity["--replicates"]) = (
            request.Command,
            $"{request.Design.Seed}",
            $"{request.Design.Replicates}"
        );
        foreach ((int index, InputOutput input) in inputs.Index())
        {
            identity[$"the SHA-256 of input file {index + 1}"] = input.Sha256;
        }

        return identity;
    }

    private static void Store(RunFolder folder, AnalysisResult result, AnalysisOutput output)
    {
        AnalysisFiles.WriteResults(folder.File("results.csv"), output);
        AnalysisFiles.WriteReplicates(folder.File("replicates.csv"), result);
        if (output.Coefficients is not null)
        {
            AnalysisFiles.WriteCoefficients(folder.File("coefficients.csv"), output.Coefficients);
        }

        AtomicFile.Write(folder.File("result.json"), stream => stream.Write(Json.Bytes(output, Json.Default.AnalysisOutput)));
        AnalysisReport.Write(folder.Path, output);
    }
}
