using DistBootstrap.Stats;
using DistBootstrap.Stats.Analyses.Declaration;

namespace DistBootstrap.Cli.Flags;

/// <summary>Where results go.</summary>
internal static class OutputFlags
{
    public static readonly Option<bool> Json = Option.Switch("json", "Print JSON in place of tables.");

    public static readonly Option<string?> Out = Option.Text(
        "out",
        "DIR",
        "Write the results, a report and a checkpoint here. The same command resumes from it."
    );

    public static readonly Option<bool> Quiet = Option.Switch("quiet", "Show no progress. Warnings still appear.");

    public static readonly Option<bool> AllMethods = Option.Switch("all-methods", "Show every method. The JSON and the report always do.");

    public static FlagSet AddOutput(this FlagSet set) => set.AddIncidental(AnalysisRequest.Alpha, Json, Out, Quiet);
}
