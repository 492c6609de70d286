using DistBootstrap.Stats;
using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Inference.Results;

namespace DistBootstrap.Cli.Results;

/// <summary>Maps what an analysis found to what is stored and shown.</summary>
internal static class AnalysisOutputs
{
    public static AnalysisOutput Of(AnalysisResult result, AnalysisRequest request, RunOutput run)
    {
        Replication? design = result.Replicates?.Design;
        return new AnalysisOutput(
            AnalysisOutput.CurrentFormat,
            result.Command,
            result.Title,
            result.Alpha,
            result.Rows.Used,
            design is null ? null : new RowsOutput(result.Rows.Read, result.Rows.OutsideDomain, result.Rows.Missing),
            design?.Df,
            design is null
                ? null
                : new DesignOutput(
                    request.Design.Weight,
                    request.Where,
                    Describe(design, request),
                    design.Generated?.Strata,
                    design.Generated?.Clusters,
                    design.Generated?.Seed
                ),
            design is null
                ? null
                : new ReplicatesOutput(
                    design.Type.Name,
                    result.Replicates!.Used,
                    result.Replicates.Failed,
                    design.Scales.Average(),
                    design.Scales.Length > 1 ? design.Scales : null
                ),
            result.Coefficients?.Select(Of).ToArray(),
            [.. result.Tests.Select(Of)],
            result.Table is { } table
                ? new TableOutput([.. table.Variables], [.. table.Levels], [.. table.Cells.Select(Of)], [.. table.Margins.Select(Of)])
                : null,
            result
                .Groups?.Select(g => new GroupOutput(g.Name, g.Units, g.Clusters, g.Proportions, g.DesignEffects, g.Clustering))
                .ToArray(),
            [.. result.Notes],
            [.. result.Warnings],
            run
        );
    }

    public static string Describe(Replication design, AnalysisRequest request)
    {
        if (design.Generated is not { } generated)
        {
            return $"{Words.Plain($"{design.Count:N0}")} supplied {design.Type.Name} replicate {(request.Design.SuppliedAreFactors ? "factors" : "weights")}";
        }

        string units = generated.RowsAreClusters
            ? $"{Words.Count(generated.Clusters, "row")} as clusters"
            : Words.Count(generated.Clusters, "cluster");
        return $"{Words.Count(design.Count, generated.IsPoisson ? "Poisson bootstrap replicate" : "Rao-Wu bootstrap replicate")} of {units} in {Words.Count(generated.Strata, "stratum", "strata")}"
            + (generated.HasFpc ? ", with a finite population correction" : "");
    }

    private static CoefficientOutput Of(Coefficient coefficient) =>
        new(
            coefficient.Name,
            coefficient.Estimate,
            coefficient.StandardError,
            coefficient.Interval is var (low, high) ? [low, high] : null,
            coefficient.IsSeparated ? true : null
        );

    private static TestOutput Of(TestResult test) =>
        new(
            test.Hypothesis,
            test.Statement,
            test.Df,
            test.DesignEffects,
            test.Interval is var (_, low, high) ? [low, high] : null,
            test.Interval?.Coefficient,
            test.NaiveLevel,
            test.Recommended?.Name,
            test.InReadingOrder.ToDictionary(
                m => m.Name,
                m => new MethodOutput(m.Statistic, m.P, m.Df, m.DenominatorDf, m.Mcse, m.IsAtFloor ? true : null, m.FamilywiseP)
            )
        );

    private static CellOutput Of(Cell cell) =>
        new(cell.Levels, cell.Proportion, cell.StandardError, cell.DesignEffect, cell.Expected, cell.Residual);
}
