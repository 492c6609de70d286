using DistBootstrap.Cli.Results;
using DistBootstrap.Stats;

namespace DistBootstrap.Cli.Presentation;

/// <summary>An analysis in words and tables.</summary>
internal static class AnalysisBlocks
{
    /// <summary>A longer table is left to the JSON.</summary>
    private const int MostCellsShown = 200;

    public static IEnumerable<Block> ForTerminal(AnalysisOutput output) =>
        [
            new Heading(output.Title, 1),
            Design(output),
            .. output.Notes.Select(note => new Paragraph(note)),
            .. Estimates(output),
            .. output.Tests.SelectMany(test => Test(test, output)),
        ];

    public static Facts Design(AnalysisOutput output)
    {
        if (output is not { Rows: { } rows, Design: { } design, Replicates: { } replicates })
        {
            return new Facts([("Sample", Words.Plain($"n = {output.N:N0}"))]);
        }

        string[] counts =
        [
            Words.Plain($"{rows.Read - rows.OutsideDomain - rows.Missing:N0} used of {rows.Read:N0}"),
            .. design.Where is null ? Array.Empty<string>() : [Words.Plain($"{rows.OutsideDomain:N0} outside the domain {design.Where}")],
            .. rows.Missing == 0 ? Array.Empty<string>() : [Words.Plain($"{rows.Missing:N0} dropped for missing values")],
            .. output.N == rows.Read - rows.OutsideDomain - rows.Missing ? Array.Empty<string>() : [Words.Plain($"n = {output.N:N0}")],
        ];
        return new Facts([
            ("Rows", string.Join("; ", counts)),
            ("Weight", design.Weight ?? "none"),
            (
                "Replicates",
                design.Description
                    + (design.Seed is { } seed ? $" (seed {seed})" : "")
                    + (replicates.Failed > 0 ? $"; {replicates.Failed} left out" : "")
            ),
            (
                "Variance",
                $"scale {(replicates.Scales is null ? Show.Number(replicates.Scale) : "by replicate")}, {Show.Short(output.DesignDf!.Value)} design degrees of freedom"
            ),
        ]);
    }

    public static IEnumerable<Block> Estimates(AnalysisOutput output)
    {
        if (output.Coefficients is { } coefficients)
        {
            yield return new Grid(
                ["Coefficient", "Estimate", "Std. error", $"{Show.Percent(1 - output.Alpha)} Wald interval"],
                "lrrr",
                [
                    .. coefficients.Select(c =>
                        c.Separated is true
                            ? new[] { c.Name, "separated", "", "" }
                            : [c.Name, Show.Number(c.Estimate), Show.Number(c.Se), Show.Range(c.WaldInterval)]
                    ),
                ]
            );
        }

        if (output.Groups is { } groups)
        {
            yield return new Grid(
                ["Group", "n", "Clusters", "C", "Category", "Proportion", "Design effect"],
                "lrrrlrr",
                [
                    .. groups.SelectMany(group =>
                        output
                            .Table!.Levels[0]
                            .Select(
                                (level, i) =>
                                    (string[])
                                        [
                                            .. i > 0
                                                ? ["", "", "", ""]
                                                : new[] { group.Name, $"{group.N}", $"{group.Clusters}", Show.Fixed(group.Clustering, 3) },
                                            level,
                                            Show.Fixed(group.Proportions[i], 4),
                                            Show.Fixed(group.DesignEffects[i], 2),
                                        ]
                            )
                    ),
                ]
            );
        }
        else if (output.Table is { } table)
        {
            yield return table.Cells.Length + table.Margins.Length > MostCellsShown
                ? new Paragraph($"The table has {Words.Count(table.Cells.Length, "cell")}; --json lists them and the margins.")
                : Cells(table, hasErrors: output.Replicates is not null);
        }
    }

    public static IEnumerable<Block> Test(TestOutput test, AnalysisOutput output)
    {
        bool adjusted = test.Methods.Values.Any(method => method.FamilywiseP is not null);
        string[] names = [.. test.Methods.Keys];
        yield return new Heading($"Hypothesis: {test.Statement} ({test.Df} df)");
        yield return new Grid(
            ["Method", "Statistic", "p", .. adjusted ? ["Familywise p"] : Array.Empty<string>(), "Reference"],
            adjusted ? "lrrrl" : "lrrl",
            [
                .. test.Methods.Select(entry =>
                    (string[])
                        [
                            entry.Key,
                            Show.Number(entry.Value.Statistic),
                            Show.P(entry.Value),
                            .. adjusted
                                ?
                                [
                                    entry.Value.FamilywiseP is { } p
                                        ? Show.P(entry.Value with { P = p, AtFloor = p == entry.Value.P ? entry.Value.AtFloor : null })
                                        : "",
                                ]
                                : Array.Empty<string>(),
                            Reference(entry.Value)
                                + (
                                    entry.Key == test.Recommended ? ", recommended"
                                    : IsNaive(entry.Key) ? ", ignores the design"
                                    : ""
                                ),
                        ]
                ),
            ]
        )
        {
            EmphasisOf = row =>
                names[row] == test.Recommended ? Emphasis.Strong
                : IsNaive(names[row]) ? Emphasis.Faint
                : Emphasis.None,
        };

        string?[] remarks =
        [
            test.Recommended is null ? "No test that allows for the design could be computed; see the warnings." : null,
            test.DesignEffects is { } effects
                ? $"Design effect{(effects.Length > 1 ? "s" : "")}: {Words.List(effects.Select(effect => Show.Fixed(effect, 2)))}."
                : null,
            test.Interval is null ? null : $"{Show.Percent(1 - output.Alpha)} bootstrap interval: {Show.Range(test.Interval)}.",
            test.NaiveLevel is { } level
                ? $"The naive {Show.Percent(output.Alpha)} test has a true level of about {Show.Fixed(100 * level, 1)}%."
                : null,
        ];
        if (remarks.Any(remark => remark is not null))
        {
            yield return new Paragraph(string.Join(' ', remarks.OfType<string>()));
        }
    }

    public static bool IsNaive(string method) => method.StartsWith("naive", StringComparison.Ordinal);

    private static string Reference(MethodOutput method) =>
        (method.Df, method.DenominatorDf) switch
        {
            ({ } df, { } denominator) => $"F({Show.Short(df)}, {Show.Short(denominator)})",
            ({ } df, null) => $"χ²({Show.Short(df)})",
            (null, { } denominator) => $"weighted F on {Show.Short(denominator)} df",
            _ => "replicates",
        };

    private static Grid Cells(TableOutput table, bool hasErrors)
    {
        CellOutput[] cells = [.. table.Cells, .. table.Margins];
        string[] WithErrors(string cell) => hasErrors ? [cell] : [];
        return new Grid(
            [.. table.Variables, "Proportion", .. WithErrors("Std. error"), "Design effect", "Expected", .. WithErrors("Residual")],
            new string('l', table.Variables.Length) + "rrrrr",
            [
                .. cells.Select(cell =>
                    (string[])
                        [
                            .. cell.Levels.Select(level => level ?? "(all)"),
                            Show.Fixed(cell.Proportion, 4),
                            .. WithErrors(Show.Fixed(cell.Se, 4)),
                            Show.Fixed(cell.DesignEffect, 2),
                            Show.Fixed(cell.Expected, 4),
                            .. WithErrors(Show.Fixed(cell.Residual, 2)),
                        ]
                ),
            ]
        )
        {
            EmphasisOf = row => row < table.Cells.Length ? Emphasis.None : Emphasis.Faint,
        };
    }
}
