using DistBootstrap.Stats.Designs.Units;
using DistBootstrap.Stats.Numerics.Lanes;
using DistBootstrap.Stats.Numerics.Matrices;
using DistBootstrap.Stats.Numerics.Randomness;

namespace DistBootstrap.Stats.Inference.NullImposed;

/// <summary>
/// The restricted wild cluster bootstrap of scores. A draw gives each unit a sign ξ. Its total is S* = Σ ξ √(1 − f) s, and V* is the
/// design variance of the units' ξ s less what refitting the untested parameters to that draw takes from each. Under
/// calibration s is a residual from the margins, and each draw refits that regression too.
/// </summary>
internal sealed class WildBootstrap : ILaneFactory<ScoreRatio[]>
{
    /// <summary>The most numbers in the refitting term, which every draw reads.</summary>
    private const long MostRefitNumbers = 1 << 27;

    /// <summary>The most unit scores, which every thread holds in each lane.</summary>
    private const long MostScores = 1 << 22;

    private const int DrawsATurn = 64;

    private readonly SamplingUnits units;
    private readonly double[][] scores;
    private readonly double[] squaredScores;
    private readonly ulong key;
    private readonly int draws;
    private readonly Parallelism parallelism;

    // From the signs to S*, and then the draw's score in every parameter.
    private readonly LaneMatrix totals;

    // From that score to the untested parameters' step, and from the step to the change in each unit's scores.
    private readonly LaneMatrix? step;
    private readonly LaneMatrix? changes;

    // From the last of those totals, which are the draw's moments with the margins, to the change in each unit's scores.
    private readonly LaneMatrix? refitting;

    public WildBootstrap(NullScores hypothesis, TotalVariance variance, int draws, Parallelism parallelism)
    {
        (units, this.draws) = (variance.Units!, draws);

        // No replicate's stream has this number.
        key = RandomStream.Key((ulong)variance.Seed, ulong.MaxValue);
        scores = [.. Enumerable.Range(0, hypothesis.Df).Select(j => variance.ByUnit(hypothesis.Along(j)))];
        double[] roots = Array.ConvertAll(units.Shares, Math.Sqrt);
        squaredScores = [.. Enumerable.Range(0, units.Count).Select(unit => scores.Sum(own => own[unit] * own[unit]))];
        List<double[]> rows = [.. scores.Select(own => Vectors.Times(own, roots))];
        IEnumerable<double[]> RowsOf(double[] byUnit, int size) =>
            Enumerable.Range(0, size).Select(j => roots.Select((root, unit) => root * byUnit[(unit * size) + j]).ToArray());
        if (hypothesis.Nuisance is { } nuisance)
        {
            int size = nuisance.Size;
            double[] whole = variance.ByUnit(nuisance.Scores, size);
            rows.AddRange(RowsOf(whole, size));
            step = nuisance.Step();
            changes = new LaneMatrix(scores.Length * units.Count, size);
            for (int j = 0; j < scores.Length; j++)
            {
                double[] own = variance.ByUnit(nuisance.Pull(j), size);
                for (int unit = 0; unit < units.Count; unit++)
                {
                    changes.SetRow((j * units.Count) + unit, own.AsSpan(unit * size, size));
                }
            }
        }

        if (variance is CalibratedVariance calibrated)
        {
            refitting = calibrated.Refitting;
            rows.AddRange(scores.SelectMany((_, j) => RowsOf(calibrated.MomentsByUnit(hypothesis.Along(j)), calibrated.Margins)));
        }

        totals = LaneMatrix.OfRows(rows, units.Count);
        this.parallelism = parallelism.Worth((double)draws * units.Count * (scores.Length * (rows.Count + 8)) / 8);
    }

    /// <summary>The units whose sign matters.</summary>
    public int Informative
    {
        get
        {
            double rounding = 1e-16 * squaredScores.Max();
            return squaredScores.Count(square => square > rounding);
        }
    }

    public static bool IsAffordable(NullScores hypothesis, TotalVariance variance)
    {
        (int margins, long parts) = variance is CalibratedVariance calibrated ? (calibrated.Margins, calibrated.Parts) : (0, 0);
        int size = hypothesis.Nuisance?.Size ?? 0;
        return (long)variance.Units!.Count * hypothesis.Df is <= MostScores and var count
            && Math.Max(count * (hypothesis.Df + size + margins), parts * size) <= MostRefitNumbers;
    }

    /// <summary>
    /// A draw that gives every unit the same sign is the sample again, and its value is infinite so that it always counts.
    /// </summary>
    public ScoreRatio[] Draw() => LaneWidth.Create(this, LaneWidth.Widest);

    public ScoreRatio[] Create<T>()
        where T : unmanaged, ILanes<T>
    {
        var ratios = new ScoreRatio[draws];
        var unsampled = UnsampledPart.Of(units.Shares, squaredScores);
        parallelism.Share((draws + DrawsATurn - 1) / DrawsATurn, turns =>
        {
            using var memory = new LaneMemory();
            var kernel = new WildKernel<T>(units, scores, unsampled, totals, step, changes, refitting, memory);
            foreach (int turn in turns)
            {
                for (int first = turn * DrawsATurn; first < Math.Min(draws, (turn + 1) * DrawsATurn); first += T.Count)
                {
                    kernel.Run(key, first, ratios.AsSpan(first, Math.Min(T.Count, draws - first)));
                }
            }
        });
        return ratios;
    }
}
