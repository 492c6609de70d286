using DistBootstrap.Stats.Inference.Methods;
using DistBootstrap.Stats.Inference.Results;

namespace DistBootstrap.Stats.Analyses.Estimate;

/// <summary>What a methods paragraph says of the estimates.</summary>
internal static class EstimateText
{
    public static Citation[] Citations { get; } =
    [
        new(
            "Korn and Graubard",
            "Korn, E. L. and Graubard, B. I. (1998). Confidence intervals for proportions with small expected number of positive counts "
                + "estimated from survey data. Survey Methodology 24, 193–201."
        ),
        new(
            "Woodruff",
            "Woodruff, R. S. (1952). Confidence intervals for medians and other position measures. Journal of the American Statistical "
                + "Association 47, 635–646."
        ),
    ];

    public static string Opening(AnalysisResult result)
    {
        IEnumerable<string> kinds = EstimateTable
            .Instance.In(result)!
            .GroupBy(estimate => estimate.Statistic, estimate => estimate.Variable)
            .Select(kind => $"{kind.Key}s of {Words.List(kind.Distinct())}");
        string domains = result.Title["Estimates".Length..];
        return Words.Plain($"We estimated {string.Join("; ", kinds)}{domains} from {result.N:N0} observations");
    }

    public static string Intervals(AnalysisResult result)
    {
        string[] kinds = [.. EstimateTable.Instance.In(result)!.Select(estimate => estimate.Statistic).Distinct()];
        string[] clauses =
        [
            .. kinds
                .GroupBy(kind =>
                    kind switch
                    {
                        SurveyEstimate.Proportion => "those of Korn and Graubard (1998)",
                        SurveyEstimate.Quantile when result.Imputations is null => "those of Woodruff (1952)",
                        SurveyEstimate.Quantile => "from Student's t and the standard errors of Woodruff (1952)",
                        _ => "from Student's t",
                    }
                )
                .Select(alike => $"for {Words.List(alike.Select(kind => kind + "s"))} are {alike.Key}"),
        ];
        return $"Intervals {string.Join(", and ", clauses)}. Design effects compare with simple random sampling with replacement.";
    }
}
