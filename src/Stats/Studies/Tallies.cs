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

/// <summary>
/// The estimates of one coefficient whose true value is known. The errors are those of Morris, White and Crowther (2019).
/// </summary>
internal sealed class EstimateTally(SampleLayout layout, int coefficient, double truth)
{
    private readonly RunningStatistics errors = new();
    private readonly RunningStatistics squaredErrors = new();
    private readonly RunningStatistics standardErrors = new();
    private readonly (long Covered, long Tried)[] coverage = new (long, long)[EstimateQuantity.Intervals.Length];

    public string Coefficient => layout.Coefficients[coefficient];

    public double Truth => truth;

    public long Samples => errors.Count;

    /// <summary>By the name that the output gives each.</summary>
    public (string Name, Measured Figure)[] Figures =>
        [
            ("bias", Measured.Mean(errors)),
            ("empirical_se", new(errors.StandardDeviation, errors.StandardDeviation / Math.Sqrt(2.0 * (Samples - 1)))),
            ("mean_se", Measured.Mean(standardErrors)),
            ("rmse", new(Math.Sqrt(squaredErrors.Mean), Measured.Mean(squaredErrors).Mcse / (2 * Math.Sqrt(squaredErrors.Mean)))),
            .. EstimateQuantity.Intervals.Zip(coverage, (kind, own) => (kind.Name + "_coverage", Measured.Rate(own.Covered, own.Tried))),
        ];

    public void Add(ReadOnlySpan<double> result)
    {
        double error = result[layout.At(coefficient, EstimateQuantity.Estimate)] - truth;
        if (double.IsNaN(error))
        {
            return;
        }

        errors.Push(error);
        squaredErrors.Push(error * error);
        standardErrors.Push(result[layout.At(coefficient, EstimateQuantity.Se)]);
        foreach ((int k, IntervalKind kind) in EstimateQuantity.Intervals.Index().Where(own => layout.Quantities.Contains(own.Item.Low)))
        {
            (double low, double high) = (result[layout.At(coefficient, kind.Low)], result[layout.At(coefficient, kind.High)]);
            coverage[k].Tried += double.IsNaN(low) ? 0 : 1;
            coverage[k].Covered += low <= truth && truth <= high ? 1 : 0;
        }
    }
}
