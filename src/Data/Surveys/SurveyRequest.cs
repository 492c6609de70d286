using DistBootstrap.Data.Cells;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Designs;

namespace DistBootstrap.Data.Surveys;

/// <summary>Which files to read, and what is wanted from them.</summary>
internal sealed record SurveyRequest(string Path, ReadOptions Options)
{
    /// <summary>A column named twice is held to the stricter role.</summary>
    public IReadOnlyList<(string Name, ColumnRole Role)> Columns { get; init; } = [];

    /// <summary>Also reads every column that was not named.</summary>
    public bool EveryColumn { get; init; }

    /// <summary>Each as "COLUMN=7,8,9".</summary>
    public string[] Missing { get; init; } = [];

    /// <summary>Columns that are categories however many of their values are numbers.</summary>
    public string[] Text { get; init; } = [];

    public string? MainWeight { get; init; }

    public string? ReplicateWeights { get; init; }

    public string? ReplicateFile { get; init; }

    public string? ReplicateLayout { get; init; }

    public string[] Key { get; init; } = [];

    public static List<(string Name, ColumnRole Role)> ColumnsOf(DesignRequest design) =>
        [
            .. design.NumericColumns.Select(use => (use.Name, ColumnRole.Number)),
            .. design.IdentifierColumns.Select(use => (use.Name, ColumnRole.Identifier)),
        ];

    public static List<(string Name, ColumnRole Role)> ColumnsOf(Analysis analysis) =>
        [
            .. ColumnsOf(analysis.Request.Design),
            .. analysis
                .Columns.GroupBy(use => use.Name)
                .Select(uses => (uses.Key, uses.Any(use => use.IsCategory) ? ColumnRole.Category : ColumnRole.Variable)),
        ];

    public (string Column, string[] Codes)[] MissingCodes() =>
        Array.ConvertAll(Missing, rule =>
            rule.Split('=', 2, StringSplitOptions.TrimEntries) is [not "" and var column, not "" and var codes]
                ? (column, codes.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
                : throw new InputException($"--missing '{rule}' needs a column and its codes.", "Write it as in --missing 'income=7,8,9'.")
        );
}

/// <param name="Survey">The data.</param>
/// <param name="Notes">What was assumed in reading them.</param>
/// <param name="Files">Each file read, and a way to get its SHA-256.</param>
/// <param name="Format">The data file's.</param>
/// <param name="Names">All its columns, read or not.</param>
internal sealed record LoadedSurvey(
    Survey Survey,
    List<string> Notes,
    List<(string Name, Func<string> Sha256)> Files,
    string Format,
    IReadOnlyList<string> Names
);
