namespace DistBootstrap.Stats.Studies;

/// <summary>All that is kept of one condition's samples, which does not grow with their number.</summary>
internal sealed class ConditionSummary(Scenario scenario, int number, double[] alphas)
{
    public Scenario Scenario => scenario;

    /// <summary>From 1, as a replay takes it.</summary>
    public int Number => number;

    public long Drawn { get; private set; }

    public long FailedReplicates { get; private set; }

    public MethodTally[] Methods { get; } =
    [.. scenario.Layout.Hypotheses.SelectMany(h => scenario.Layout.Methods.Select(method => new MethodTally(h, method.Name, alphas)))];

    public EstimateTally[] Estimates { get; } =
        [.. scenario.Truths.Select((truth, index) => new EstimateTally(scenario.Layout, index, truth.Value))];

    /// <summary>For each reason, how many samples failed, and the first of them, from 1.</summary>
    public SortedDictionary<SampleFault, (long Count, long First)> Failures { get; } = [];

    public void Add(ReadOnlySpan<double> result)
    {
        Drawn++;
        if ((SampleFault)(int)result[SampleLayout.FaultAt] is not SampleFault.None and var fault)
        {
            (long count, long first) = Failures.GetValueOrDefault(fault, (0, Drawn));
            Failures[fault] = (count + 1, first);
            return;
        }

        FailedReplicates += (long)result[SampleLayout.FailedReplicatesAt];
        for (int i = 0; i < Methods.Length; i++)
        {
            Methods[i].Add(result[scenario.Layout.PAt(0, i)]);
        }

        foreach (EstimateTally estimate in Estimates)
        {
            estimate.Add(result);
        }
    }
}

/// <summary>Folds a study's results, in unit order, so that even the rounding is the same however the work was divided.</summary>
internal sealed class StudySummary(Study study)
{
    public static readonly Option<string?> Replay = Option.Text(
        "replay",
        "CONDITION:SAMPLE",
        "Write one sample, both counted from 1, and print the command that analyses it."
    );

    public Study Study => study;

    public ConditionSummary[] Conditions { get; } =
    [.. study.Scenarios.Select((scenario, index) => new ConditionSummary(scenario, index + 1, study.Alphas))];

    public long Units { get; private set; }

    public IEnumerable<Phrase> Warnings => Conditions.SelectMany(WarningsOf);

    public void Fold(ReadOnlySpan<double> results)
    {
        for (; !results.IsEmpty; results = results[study.Width..])
        {
            Conditions[Units++ % Conditions.Length].Add(results);
        }
    }

    private static IEnumerable<Phrase> WarningsOf(ConditionSummary summary)
    {
        string values = summary.Scenario.Condition.ToString();
        string name = $"Condition {summary.Number}{(values == "" ? "" : $" ({values})")}";
        foreach ((SampleFault fault, (long count, long first)) in summary.Failures)
        {
            yield return $"{name}: {count} of {summary.Drawn} samples failed, because {fault.Describe()}. "
                + $"See one with {Replay} {summary.Number}:{first}.";
        }

        long analysed = summary.Drawn - summary.Failures.Values.Sum(failure => failure.Count);
        IEnumerable<MethodTally> incomplete = summary.Methods.Where(tally => tally.Samples < analysed);
        foreach (IGrouping<(string Hypothesis, long Samples), MethodTally> alike in incomplete.GroupBy(m => (m.Hypothesis, m.Samples)))
        {
            yield return $"{name}: {Words.List(alike.Select(m => m.Method))} could not be computed for {alike.Key.Hypothesis} in "
                + $"{Words.Count(analysed - alike.Key.Samples, "sample")}.";
        }

        foreach (EstimateTally estimate in summary.Estimates.Where(estimate => estimate.Samples < analysed))
        {
            yield return $"{name}: {estimate.Coefficient} had no finite estimate in {Words.Count(analysed - estimate.Samples, "sample")}.";
        }

        if (summary.FailedReplicates > 0)
        {
            yield return $"{name}: {Words.Count(summary.FailedReplicates, "replicate")} in all could not be computed, and were left out "
                + $"of their samples' tests.";
        }
    }
}
