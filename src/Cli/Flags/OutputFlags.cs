using System.CommandLine;

namespace DistBootstrap.Cli.Flags;

/// <summary>Where results go.</summary>
internal sealed record Output(bool Json, string? Folder, bool Quiet, double? Alpha);

internal sealed class OutputFlags(FlagSet set)
{
    private readonly Flag alpha = set.Value("--alpha", "LEVEL", "The level of tests and intervals (0.05).");
    private readonly Flag json = set.Switch("--json", "Print JSON in place of tables.");
    private readonly Flag folder = set.Value(
        "--out",
        "DIR",
        "Write the results, a report and a checkpoint here. The same command resumes from it."
    );
    private readonly Flag quiet = set.Switch("--quiet", "Show no progress. Warnings still appear.");

    public Output Read(ParseResult line)
    {
        alpha.Forbid(line, alpha.Number(line) is not (> 0 and < 1), "must lie between 0 and 1. For 5% write 0.05.");
        return new Output(json.IsOn(line), folder.Text(line), quiet.IsOn(line), alpha.Number(line));
    }
}
