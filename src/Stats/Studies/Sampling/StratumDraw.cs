using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Frames.Expressions;
using DistBootstrap.Stats.Numerics.Randomness;

namespace DistBootstrap.Stats.Studies.Sampling;

/// <summary>Chooses units within one stratum by a stage's method, and gives each the weight that makes totals unbiased.</summary>
internal sealed class StratumDraw(Stage stage, Scope scope, double[] cumulative)
{
    private readonly Value? n = stage.N?.Numbers(scope);
    private readonly Value? fraction = stage.Fraction?.Numbers(scope);
    private readonly Value? size = stage.Size?.Numbers(scope);
    private readonly Value? probability = stage.Probability?.Numbers(scope);

    public bool Agrees(int entry, int other) =>
        Nullable.Equals(size?.At(entry), size?.At(other)) && Nullable.Equals(probability?.At(entry), probability?.At(other));

    /// <param name="units">The stratum's units, which may be reordered.</param>
    /// <param name="entries">Where the stage's expressions have each unit's value.</param>
    /// <param name="starts">Where each unit's rows start. Their number is its size, unless one is given.</param>
    /// <param name="chosen">Receives the draws.</param>
    /// <param name="random">The sample's stream.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Choose(
        Span<int> units,
        int[] entries,
        int[] starts,
        List<(int Unit, double Weight, double Inclusion)> chosen,
        ref RandomStream random
    )
    {
        double wanted = Wanted(entries[units[0]], units.Length);
        double total =
            stage.Method is SamplingMethod.Pps or SamplingMethod.Poisson && probability is null ? Accumulate(units, entries, starts) : 0;
        if (stage.Method == SamplingMethod.Pps)
        {
            for (int draw = 0; draw < wanted; draw++)
            {
                int unit = units[FirstAbove(random.NextUniform() * total, units.Length)];
                chosen.Add((unit, total / (wanted * SizeOf(unit, entries, starts)), 0));
            }
        }
        else if (stage.Method == SamplingMethod.Poisson)
        {
            foreach (int unit in units)
            {
                double inclusion = probability?.At(entries[unit]) ?? Math.Min(1, wanted * SizeOf(unit, entries, starts) / total);
                if (inclusion is not (>= 0 and <= 1))
                {
                    throw stage.Probability!.Invalid(probability!, inclusion, "from 0 to 1");
                }

                if (random.NextUniform() < inclusion)
                {
                    chosen.Add((unit, 1 / inclusion, inclusion));
                }
            }
        }
        else
        {
            // The first steps of a shuffle. A stratum with too few units is taken whole.
            int count = (int)Math.Min(wanted, units.Length);
            for (int draw = 0; draw < count; draw++)
            {
                int other = count == units.Length ? draw : draw + random.NextIndex(units.Length - draw);
                (units[draw], units[other]) = (units[other], units[draw]);
                chosen.Add((units[draw], (double)units.Length / count, (double)count / units.Length));
            }
        }
    }

    private double Wanted(int entry, int available)
    {
        if (fraction is not null)
        {
            return fraction.At(entry) is > 0 and <= 1 and var share
                ? Math.Max(1, Math.Round(share * available))
                : throw stage.Fraction!.Invalid(fraction, fraction.At(entry), "above 0 and up to 1");
        }

        double wanted = n?.At(entry) ?? available;
        return wanted is > 0 and <= Limits.Rows && (double.IsInteger(wanted) || stage.Method == SamplingMethod.Poisson)
            ? wanted
            : throw stage.N!.Invalid(n!, wanted, $"a whole number from 1 to {Limits.Rows}");
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double SizeOf(int unit, int[] entries, int[] starts) => size is null ? starts[unit + 1] - starts[unit] : size.At(entries[unit]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Accumulate(Span<int> units, int[] entries, int[] starts)
    {
        double total = 0;
        for (int i = 0; i < units.Length; i++)
        {
            double own = SizeOf(units[i], entries, starts);
            cumulative[i] = total += own is > 0 and < 1e100
                ? own
                : throw stage.Size!.Invalid(size!, own, "positive, or the unit could never be drawn");
        }

        return total;
    }

    private int FirstAbove(double target, int count) =>
        cumulative.AsSpan(0, count - 1).BinarySearch(target) is var found && found < 0 ? ~found : found;
}
