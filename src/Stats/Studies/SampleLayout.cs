using DistBootstrap.Stats.Inference.Methods;
using DistBootstrap.Stats.Inference.Results;

namespace DistBootstrap.Stats.Studies;

/// <summary>What a study keeps of the estimate of a coefficient whose true value it knows.</summary>
internal sealed record EstimateQuantity(string Name, Func<Coefficient, TestResult?, double?> Read)
{
    public static EstimateQuantity Estimate { get; } = new("estimate", (coefficient, _) => coefficient.Estimate);

    public static EstimateQuantity Se { get; } = new("se", (coefficient, _) => coefficient.Se);

    public static IntervalKind[] Intervals { get; } =
    [
        new("wald", (coefficient, _, end) => coefficient.WaldInterval?[end]),
        new("bootstrap", (_, test, end) => test?.Interval?[end]),
    ];

    public static EstimateQuantity[] All { get; } = [Estimate, Se, .. Intervals.SelectMany(kind => new[] { kind.Low, kind.High })];
}

/// <param name="name">What the output calls it.</param>
/// <param name="end">An end of it, from the coefficient and the test of that alone.</param>
internal sealed class IntervalKind(string name, Func<Coefficient, TestResult?, int, double?> end)
{
    public string Name => name;

    public EstimateQuantity Low { get; } = new(name + "_low", (coefficient, test) => end(coefficient, test, 0));

    public EstimateQuantity High { get; } = new(name + "_high", (coefficient, test) => end(coefficient, test, 1));
}

/// <summary>
/// Where each number stands in a sample's result: its fault, its count of failed replicates, a p-value for each hypothesis and
/// method, and some quantities of each coefficient. NaN is absent.
/// </summary>
internal sealed record SampleLayout(
    IReadOnlyList<string> Hypotheses,
    Method[] Methods,
    string[] Coefficients,
    EstimateQuantity[] Quantities
)
{
    public const int FaultAt = 0;
    public const int FailedReplicatesAt = 1;
    private const int FirstP = 2;

    public int Width => FirstEstimate + (Coefficients.Length * Quantities.Length);

    /// <summary>The p-values and the estimates, in order.</summary>
    public IEnumerable<(string Subject, string Quantity, int At)> Entries =>
        Hypotheses
            .SelectMany((hypothesis, h) => Methods.Select((method, m) => (hypothesis, method.Name, PAt(h, m))))
            .Concat(Coefficients.SelectMany((name, c) => Quantities.Select(quantity => (name, quantity.Name, At(c, quantity)))));

    private int FirstEstimate => PAt(Hypotheses.Count, 0);

    public int PAt(int hypothesis, int method) => FirstP + (hypothesis * Methods.Length) + method;

    public int At(int coefficient, EstimateQuantity quantity) =>
        FirstEstimate + (coefficient * Quantities.Length) + Array.IndexOf(Quantities, quantity);

    /// <param name="found">One sample's analysis.</param>
    /// <param name="result">Already filled with NaN.</param>
    public void Record(AnalysisResult found, Span<double> result)
    {
        result[FaultAt] = (int)SampleFault.None;
        result[FailedReplicatesAt] = found.Replicates!.Failed;
        foreach ((int h, string hypothesis) in Hypotheses.Index())
        {
            TestResult? test = Array.Find(found.Tests, test => test.Hypothesis == hypothesis);
            for (int m = 0; m < Methods.Length; m++)
            {
                result[PAt(h, m)] = test?.Find(Methods[m])?.P ?? double.NaN;
            }
        }

        foreach ((int c, string name) in Coefficients.Index())
        {
            if (CoefficientTable.Instance.In(found)?.FirstOrDefault(own => own.Name == name) is { Se: not null } coefficient)
            {
                TestResult? test = Array.Find(found.Tests, test => test.Coefficient == name);
                foreach (EstimateQuantity quantity in Quantities)
                {
                    result[At(c, quantity)] = quantity.Read(coefficient, test) ?? double.NaN;
                }
            }
        }
    }
}
