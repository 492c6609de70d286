using DistBootstrap.Cli.Presentation;
using DistBootstrap.Cli.Results;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Inference.Methods;
using DistBootstrap.Stats.Inference.Presentation;
using DistBootstrap.Stats.Inference.Results;

namespace DistBootstrap.Cli.Reports;

/// <summary>A paragraph for a paper's methods section, saying only what this analysis did.</summary>
internal static class MethodsText
{
    public static IEnumerable<Block> For(StoredAnalysis stored)
    {
        (AnalysisKind kind, AnalysisResult result, RunOutput run) = stored;
        Method[] recommended = [.. result.Tests.Select(test => kind.Find(test.Recommended ?? "")).OfType<Method>().Distinct()];
        string weight = result.Design?.Weight is { } name ? $", weighted by {name}" : "";
        string domain = result.Design?.Where is { } where ? $", in the domain {where}" : "";
        string?[] sentences =
        [
            $"{kind.Opening(result)}{weight}{domain}.",
            result.Design?.Calibration is { } calibration
                ? $"The weights of the whole sample were calibrated {AnalysisBlocks.Describe(calibration)} (Deville and Särndal, 1992). "
                    + "Every standard error and design-based test allows for that."
                : null,
            result.Imputations is { } count
                ? $"We analysed each of {Words.Count(count, "imputation")} and combined the results by the rules of Rubin (1987). "
                    + "Intervals have the degrees of freedom of Barnard and Rubin (1999)."
                : null,
            kind.Details?.Invoke(result),
            recommended is [] ? null : $"P-values are from {string.Join(", or else ", recommended.Select(method => method.Credit))}.",
            result.Tests.Select(test => test.Find(Method.WildScore)).FirstOrDefault(wild => wild is not null) is { } drawn
                ? Words.Plain($"We made {drawn.Draws:N0} draws of a random sign for each of {drawn.Units:N0} clusters.")
                : null,
            result.Tests.Any(test => test.RecommendedInterval is not null) ? "Confidence intervals invert that test." : null,
            result.Tests.Any(test => test.Find(Method.Recommended)?.FamilywiseP is not null)
                ? $"Familywise p-values use {recommended[0].Adjustment}."
                : null,
            result.Design is { } design
                ? $"Standard errors came from {(design.Variance is null ? design.Description : "linearisation")}, with "
                    + $"{Print.Short(result.DesignDf!.Value)} design degrees of freedom."
                : null,
            Comparisons(kind, result),
            kind.Closing,
            result.Replicates?.Failed > 0
                ? $"{Words.Count(result.Replicates.Failed, "replicate")} could not be computed and were left out."
                : null,
            $"Computations used DistBootstrap {run.Version}.",
        ];
        string text = string.Join(' ', sentences.OfType<string>());
        IEnumerable<Citation> cited =
            Citation.Shared.Concat(kind.Citations).Where(work => text.Contains(work.Mention, StringComparison.Ordinal));
        return
        [
            new Heading("Methods, for a paper"),
            new Paragraph(text),
            .. cited.Select(work => new Paragraph(work.Reference, Emphasis.Faint)),
        ];
    }

    private static string? Comparisons(AnalysisKind kind, AnalysisResult result)
    {
        bool IsCompared(Method method) =>
            method.Credit is not null && result.Tests.Any(test => test.Find(method) is not null && test.Recommended != method.Name);
        string[] credits = [.. (kind.Headline ?? []).Append(Method.D1).Where(IsCompared).Select(method => method.Credit!)];
        return credits is [] ? null : $"For comparison we give {string.Join(", and ", credits)}.";
    }
}
