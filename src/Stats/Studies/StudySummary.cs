using MathNet.Numerics.Statistics;

namespace DistBootstrap.Stats.Studies;

/// <summary>A figure from a simulation, with its Monte Carlo standard error.</summary>
internal readonly record struct Measured(double Value, double Mcse)
{
    public static Measured Rate(long hits, long trials) =>
        new((double)hits / trials, Math.Sqrt((double)hits * (trials - hits) / trials) / trials);

    public static Measured Mean(RunningStatistics values) => new(values.Mean, values.StandardDeviation / Math.Sqrt(values.Count));
}

/// <summary>The p-values of one method for one hypothesis under one condition.</summary>
internal sealed class MethodTally(string hypothesis, string method, double[] alphas)
{
    /// <summary>The p-values are also counted in this many equal bins, for the report's curves.</summary>
    public const int Bins = 200;

    private readonly long[] rejections = new long[alphas.Length];
    private readonly int[] bins = new int[Bins + 1];

    public string Hypothesis => hypothesis;

    public string Method => method;

    /// <summary>The samples that gave a p-value.</summary>
    public long Samples { get; private set; }

    public Measured RejectionRate(int alpha) => Measured.Rate(rejections[alpha], Samples);

    /// <summary>The share of p-values at or below bin/<see cref="Bins"/>.</summary>
    public double ShareUpTo(int bin) => bins.Take(bin + 1).Sum(count => (double)count) / Samples;

    public void Add(double p)
    {
        if (!double.IsNaN(p))
        {
            Samples++;
            bins[(int)Math.Clamp(Math.Ceiling((p * Bins) - 1e-9), 0, Bins)]++;
            for (int a = 0; a < alphas.Length; a++)
            {
                rejections[a] += p <= alphas[a] * (1 + 1e-12) ? 1 : 0;
            }
        }
    }
}

/// <summary>The estimates of one coefficient whose true value is known. The errors are those of Morris, White and Crowther (2019).</summary>
internal sealed class EstimateTally(string coefficient, double truth)
{
    private readonly RunningStatistics errors = new();
    private readonly RunningStatistics squaredErrors = new();
    private readonly RunningStatistics standardErrors = new();
    private readonly (long Covered, long Tried)[] intervals = new (long, long)[2];

    public string Coefficient => coefficient;

    public double Truth => truth;

    public long Samples => errors.Count;

    /// <summary>By the name that the output gives each.</summary>
    public (string Name, Measured Figure)[] Figures =>
        [
            ("bias", Measured.Mean(errors)),
            ("empirical_se", new(errors.StandardDeviation, errors.StandardDeviation / Math.Sqrt(2.0 * (Samples - 1)))),
            ("mean_se", Measured.Mean(standardErrors)),
            ("rmse", new(Math.Sqrt(squaredErrors.Mean), Measured.Mean(squaredErrors).Mcse / (2 * Math.Sqrt(squaredErrors.Mean)))),
            ("wald_coverage", Measured.Rate(intervals[0].Covered, intervals[0].Tried)),
            ("bootstrap_coverage", Measured.Rate(intervals[1].Covered, intervals[1].Tried)),
        ];

    public void Add(ReadOnlySpan<double> numbers)
    {
        if (double.IsNaN(numbers[0]))
        {
            return;
        }

        errors.Push(numbers[0] - truth);
        squaredErrors.Push((numbers[0] - truth) * (numbers[0] - truth));
        standardErrors.Push(numbers[1]);
        for (int kind = 0; kind < intervals.Length; kind++)
        {
            (double low, double high) = (numbers[2 + (2 * kind)], numbers[3 + (2 * kind)]);
            intervals[kind].Tried += double.IsNaN(low) ? 0 : 1;
            intervals[kind].Covered += low <= truth && truth <= high ? 1 : 0;
        }
    }
}

/// <summary>All that is kept of one condition's samples, which does not grow with their number.</summary>
internal sealed class ConditionSummary(Scenario scenario, int number, double[] alphas)
{
    public Scenario Scenario => scenario;

    /// <summary>From 1, as --replay takes it.</summary>
    public int Number => number;

    public long Drawn { get; private set; }

    public long FailedReplicates { get; private set; }

    public MethodTally[] Methods { get; } =
    [.. scenario.Analysis.Hypotheses.SelectMany(h => scenario.Analysis.Methods.Select(method => new MethodTally(h, method, alphas)))];

    public EstimateTally[] Estimates { get; } =
        Array.ConvertAll(scenario.Truths, truth => new EstimateTally(truth.Coefficient, truth.Value));

    /// <summary>For each reason, how many samples failed, and the first of them, from 1.</summary>
    public SortedDictionary<SampleFault, (long Count, long First)> Failures { get; } = [];

    public void Add(ReadOnlySpan<double> result)
    {
        Drawn++;
        if ((SampleFault)(int)result[0] is not SampleFault.None and var fault)
        {
            (long count, long first) = Failures.GetValueOrDefault(fault, (0, Drawn));
            Failures[fault] = (count + 1, first);
            return;
        }

        FailedReplicates += (long)result[1];
        for (int i = 0; i < Methods.Length; i++)
        {
            Methods[i].Add(result[scenario.PAt(0, i)]);
        }

        for (int t = 0; t < Estimates.Length; t++)
        {
            Estimates[t].Add(result[scenario.TruthAt(t)..]);
        }
    }
}

/// <summary>Folds a study's results, in unit order, so that even the rounding is the same however the work was divided.</summary>
internal sealed class StudySummary(Study study)
{
    public Study Study => study;

    public ConditionSummary[] Conditions { get; } =
    [.. study.Scenarios.Select((scenario, index) => new ConditionSummary(scenario, index + 1, study.Alphas))];

    public long Units { get; private set; }

    public IEnumerable<string> Warnings => Conditions.SelectMany(WarningsOf);

    public void Fold(ReadOnlySpan<double> results)
    {
        for (; !results.IsEmpty; results = results[study.Width..])
        {
            Conditions[Units++ % Conditions.Length].Add(results);
        }
    }

    private static IEnumerable<string> WarningsOf(ConditionSummary summary)
    {
        string name =
            $"Condition {summary.Number}{(summary.Scenario.Condition.ToString() is { Length: > 0 } values ? $" ({values})" : "")}";
        foreach ((SampleFault fault, (long count, long first)) in summary.Failures)
        {
            yield return $"{name}: {count} of {summary.Drawn} samples failed, because {fault.Describe()}. See one with --replay {summary.Number}:{first}.";
        }

        long analysed = summary.Drawn - summary.Failures.Values.Sum(failure => failure.Count);
        foreach (
            IGrouping<(string Hypothesis, long Samples), MethodTally> lacking in summary
                .Methods.Where(m => m.Samples < analysed)
                .GroupBy(m => (m.Hypothesis, m.Samples))
        )
        {
            yield return $"{name}: {Words.List(lacking.Select(m => m.Method))} could not be computed for {lacking.Key.Hypothesis} in {Words.Count(analysed - lacking.Key.Samples, "sample")}.";
        }

        foreach (EstimateTally estimate in summary.Estimates.Where(estimate => estimate.Samples < analysed))
        {
            yield return $"{name}: {estimate.Coefficient} had no finite estimate in {Words.Count(analysed - estimate.Samples, "sample")}.";
        }

        if (summary.FailedReplicates > 0)
        {
            yield return $"{name}: {Words.Count(summary.FailedReplicates, "replicate")} in all could not be computed, and were left out of their samples' tests.";
        }
    }
}
