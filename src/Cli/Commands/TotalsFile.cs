using DistBootstrap.Cli.Flags;
using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Surveys;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Designs.Margins;

namespace DistBootstrap.Cli.Commands;

/// <summary>The file of totals to calibrate to. It is read before the data, since it names columns that they must supply.</summary>
internal static class TotalsFile
{
    /// <param name="line">Null is returned unless it names one.</param>
    /// <param name="data">Its encoding and decimal mark serve this file too.</param>
    /// <param name="read">Reads a file, and records it if the run is stored.</param>
    public static KnownTotals? Read(Line line, SurveyRequest data, Func<SurveyRequest, LoadedSurvey> read) =>
        line.Get(DesignOptions.Calibrate) is { } path
            ? KnownTotals.Of(
                read(
                    new SurveyRequest(path, data.Options.ForOtherFile([]))
                    {
                        Columns =
                        [
                            (KnownTotals.VariableColumn, ColumnRole.Any),
                            (KnownTotals.LevelColumn, ColumnRole.Any),
                            (KnownTotals.TotalColumn, ColumnRole.Number),
                        ],
                        Text = [KnownTotals.VariableColumn, KnownTotals.LevelColumn],
                        OnWarning = data.OnWarning,
                    }
                ).Survey.Frame
            )
            : null;

    public static IEnumerable<(string Name, ColumnRole Role)> Columns(KnownTotals? totals) =>
        (totals?.Variables ?? []).Select(name => (name, ColumnRole.Category));

    /// <summary>Every file that a command reads, and so must not write over.</summary>
    public static string[] AllPaths(Line line, SurveyRequest data) =>
        line.Get(DesignOptions.Calibrate) is { } path ? [.. data.Paths, path] : data.Paths;
}
