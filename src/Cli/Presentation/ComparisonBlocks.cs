using DistBootstrap.Stats.Inference.Methods;
using DistBootstrap.Stats.Inference.Presentation;
using DistBootstrap.Stats.Studies.Summaries;

namespace DistBootstrap.Cli.Presentation;

/// <summary>The tables that set a study's methods against each other.</summary>
internal static class ComparisonBlocks
{
    /// <summary>Each method against one: the recommended test if the study has it, and otherwise its first.</summary>
    public static IEnumerable<Block> Differences(StudySummary summary)
    {
        string[] all = StudyBlocks.MethodNames(summary);
        string? reference = all.OrderByDescending(name =>
                name == Method.Recommended.Name ? 2
                : name == Method.WildScore.Name ? 1
                : 0
            )
            .FirstOrDefault();
        string[] others = Array.FindAll(all, name => name != reference);
        Measured? Difference(PairedTally tally, string method, int alpha) =>
            (Array.FindIndex(tally.Methods, own => own.Method == method), Array.FindIndex(tally.Methods, own => own.Method == reference))
                is ( >= 0 and var first, >= 0 and var second)
            && tally.Samples(first, second) > 0
                ? tally.Difference(first, second, alpha)
                : null;
        foreach ((int a, double alpha) in summary.Study.Alphas.Index().Where(_ => others.Length > 0))
        {
            yield return new Heading($"Differences from {reference} at {Print.Percent(alpha)}, paired on the same samples");
            yield return StudyBlocks.ByMethod(summary, summary.Conditions, others, (tally, method) => Difference(tally, method, a));
        }
    }

    public static IEnumerable<Block> AdjustedPower(StudySummary summary)
    {
        AdjustedPower[] powers = [.. summary.AdjustedPowers];
        Dictionary<MethodTally, Measured[]> byTally = powers.ToDictionary(power => power.Tally, power => power.Powers);
        foreach ((int a, double alpha) in summary.Study.Alphas.Index().Where(_ => powers.Length > 0))
        {
            yield return new Heading($"Power when each critical value is set to give a size of exactly {Print.Percent(alpha)}");
            yield return StudyBlocks.ByMethod(
                summary,
                [.. powers.Select(power => power.Condition).Distinct()],
                StudyBlocks.MethodNames(summary),
                (tally, method) => tally.Find(method) is { } own ? byTally.GetValueOrDefault(own)?[a] : null
            );
        }
    }
}
