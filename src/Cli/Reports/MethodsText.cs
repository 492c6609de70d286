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
        string? credit = result.Tests.Select(test => kind.Find(test.Recommended ?? "")?.Credit).FirstOrDefault(text => text is not null);
        string weight = result.Design?.Weight is { } name ? $", weighted by {name}" : "";
        string domain = result.Design?.Where is { } where ? $", in the domain {where}" : "";
        string?[] sentences =
        [
            $"{kind.Opening(result)}{weight}{domain}.",
            result.Design is { } design
                ? $"Variances came from {design.Description}, with {Print.Short(result.DesignDf!.Value)} design degrees of freedom."
                : null,
            credit is null ? null : $"P-values are from {credit}.",
            kind.Closing,
            result.Tests.Any(test => test.Interval is not null) ? "Bootstrap intervals invert the likelihood-ratio test." : null,
            result.Tests.Any(test => test.Methods.Values.Any(method => method.FamilywiseP is not null))
                ? "Familywise p-values use the step-down minimum-p procedure on the same replicates."
                : null,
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
}
