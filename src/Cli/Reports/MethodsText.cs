using DistBootstrap.Cli.Presentation;
using DistBootstrap.Cli.Results;
using DistBootstrap.Stats;

namespace DistBootstrap.Cli.Reports;

/// <summary>A paragraph for a paper's methods section, saying only what this analysis did.</summary>
internal static class MethodsText
{
    private static readonly (string Author, string Reference)[] References =
    [
        (
            "Kim, Rao and Wang",
            "Kim, J. K., Rao, J. N. K. and Wang, Z. Hypotheses testing from complex survey data using bootstrap weights: a unified approach."
        ),
        (
            "Lumley and Scott",
            "Lumley, T. and Scott, A. (2014). Tests for regression models fitted to survey data. Australian and New Zealand Journal of Statistics 56, 1–14."
        ),
        (
            "Rao and Scott",
            "Rao, J. N. K. and Scott, A. J. (1984). On chi-squared tests for multiway contingency tables with cell proportions estimated from survey data. Annals of Statistics 12, 46–60."
        ),
        (
            "Rao-Wu",
            "Rao, J. N. K. and Wu, C. F. J. (1988). Resampling inference with complex survey data. Journal of the American Statistical Association 83, 231–241."
        ),
        (
            "Wilson",
            "Wilson, J. R. Approximate test statistics for the test of independence for small samples from a cluster sampling scheme."
        ),
    ];

    public static IEnumerable<Block> For(AnalysisOutput output)
    {
        string? recommended = output.Tests.Select(test => test.Recommended).FirstOrDefault(name => name is not null);
        string?[] sentences =
        [
            output.Command switch
            {
                "glm" => Words.Plain($"We fitted {output.Title} to {output.N:N0} observations by pseudo-maximum likelihood"),
                "published" => Words.Plain($"We tested a published table of proportions and design effects from a sample of {output.N:N0}"),
                _ => Words.Plain($"We estimated the table of {Words.List(output.Table!.Variables)} from {output.N:N0} observations"),
            }
                + (output.Design?.Weight is { } weight ? $", weighted by {weight}" : "")
                + (output.Design?.Where is { } where ? $", in the domain {where}." : "."),
            output.Design is null
                ? null
                : $"Variances came from {output.Design.Description}, with {Show.Short(output.DesignDf!.Value)} design degrees of freedom.",
            recommended switch
            {
                "bootstrap-lr-f" or "bootstrap-lr" => "P-values are from the bootstrap likelihood-ratio test of Kim, Rao and Wang"
                    + (output.Command == "loglinear" ? ", extended to nested loglinear models" : "")
                    + (
                        recommended == "bootstrap-lr"
                            ? "."
                            : ", with DistBootstrap's F-type adjustment for the design's degrees of freedom."
                    ),
                "rao-scott-lr" => "P-values are from the design-adjusted likelihood-ratio test of Lumley and Scott (2014).",
                "rao-scott-f" =>
                    "P-values are from Pearson's statistic with the second-order correction of Rao and Scott (1984), referred to an F distribution.",
                "rao-scott-1" => "P-values are from Pearson's statistic with the first-order correction of Rao and Scott (1984).",
                "cell-deff" => "P-values are from Pearson's statistic divided by the mean cell design effect, as in Rao and Scott (1984).",
                _ => null,
            },
            output.Groups is null ? null : "Wilson's tests for clustered counts are given for comparison.",
            output.Tests.Any(test => test.Interval is not null) ? "Bootstrap intervals invert the likelihood-ratio test." : null,
            output.Tests.Any(test => test.Methods.Values.Any(method => method.FamilywiseP is not null))
                ? "Familywise p-values use the step-down minimum-p procedure on the same replicates."
                : null,
            output.Replicates?.Failed > 0
                ? $"{Words.Count(output.Replicates.Failed, "replicate")} could not be computed and were left out."
                : null,
            $"Computations used DistBootstrap {output.Run.Version}.",
        ];
        string text = string.Join(' ', sentences.OfType<string>());
        return
        [
            new Heading("Methods, for a paper"),
            new Paragraph(text),
            .. References
                .Where(entry => text.Contains(entry.Author, StringComparison.Ordinal))
                .Select(entry => new Paragraph(entry.Reference, Emphasis.Faint)),
        ];
    }
}
