using System.CommandLine;
using DistBootstrap.Cli.Flags;
using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Analyses.Published;
using DistBootstrap.Stats.Inference.Results;

namespace DistBootstrap.Cli.Commands;

internal static class PublishedCommand
{
    public static Command Create()
    {
        var set = new FlagSet(
            "published",
            "Correct a test from a printed table of proportions and design effects.",
            $"""
            distbootstrap table {AnalysisCommands.Nhanes} --vars race,HI_CHOL --publish table.csv
            distbootstrap published table.csv --n 7846 --null 'race + HI_CHOL'
            """
        );
        Flag size = set.Value("--n", "N", "The sample size. With --group, each group's, with commas.");
        Flag hypothesis = set.Value("--null", "MODEL", "A model such as 'a*c + b*c', or one variable's proportions such as 0.2,0.3,0.5.");
        Flag group = set.Value("--group", "COLUMN", "Test homogeneity across these separate samples, whose proportions each sum to 1.");
        Flag vars = set.Value("--vars", "COLUMN", "The variable whose proportions are tested, if the table has several.");
        (DataFlags data, OutputFlags outputFlags) = (new DataFlags(set, "TABLE"), new OutputFlags(set));
        return set.Runs(line =>
        {
            Output output = outputFlags.Read(line);
            long[] sizes = Array.ConvertAll(size.Required(line, "7846").Split(','), text => size.Whole(text, 2, 1L << 40));
            var request = new AnalysisRequest("published")
            {
                Null = hypothesis.Text(line),
                Group = group.Text(line),
                Vars = vars.List(line),
                Alpha = output.Alpha ?? AnalysisRequest.DefaultAlpha,
            };
            using var run = new Run(line, output);
            AnalysisResult result = PublishedAnalysis.Run(
                run.Read(data.Read(line, 1) with { EveryColumn = true }).Survey.Frame,
                request,
                sizes
            );
            if (run.Folder is not null)
            {
                // There is nothing to resume, but the checkpoint keeps another run's folder from being overwritten.
                run.Resume(
                    new Dictionary<string, string>
                    {
                        ["the command"] = "published",
                        ["the hypothesis"] = result.Tests[0].Statement,
                        ["--n"] = string.Join(',', sizes),
                        ["the table's SHA-256"] = run.Inputs![0].Sha256,
                    }
                );
            }

            AnalysisCommands.Deliver(result, request, run, output);
        });
    }
}
