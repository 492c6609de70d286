using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Frames.Expressions;
using DistBootstrap.Stats.Numerics.Randomness;
using DistBootstrap.Stats.Studies.Populations;
using DistBootstrap.Stats.Studies.Settings;

namespace DistBootstrap.Stats.Studies.Sampling;

/// <summary>A unit that was drawn: a stretch of the population's rows, with its weight and its place in the design.</summary>
/// <param name="Start">In the sampler's order of rows.</param>
/// <param name="Length">Its rows.</param>
/// <param name="Weight">Over the stages so far.</param>
/// <param name="Stratum">Of the primary stage.</param>
/// <param name="Cluster">The primary unit. Each draw with replacement is its own.</param>
/// <param name="Inclusion">The primary unit's probability, where it was drawn without replacement.</param>
internal readonly record struct Pick(int Start, int Length, double Weight, int Stratum, int Cluster, double Inclusion);

/// <summary>Draws one stage after another, each within the units that the last one drew.</summary>
internal sealed class StagedDraw(Level innermost, Condition condition, ulong key, Arena arena)
{
    private RandomStream random = new(key);
    private int strataSeen;

    /// <summary>The rows of the innermost level, in an order that keeps each unit together; null for their own order.</summary>
    public int[]? Order { get; private set; }

    public List<Pick> Picks { get; private set; } = [new Pick(0, innermost.Count, 1, 0, 0, 0)];

    /// <summary>The primary stage gives the design its strata and clusters.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(Stage stage, bool isPrimary)
    {
        Level? named = innermost.Lineage.FirstOrDefault(level => level.Name == stage.Units);
        Level level = named ?? innermost;
        LevelScope scope = level.Scope(condition, random.NextBits(), arena);
        int[]? unitOfRow = named is null ? GroupByVariable(stage, scope) : innermost.Ancestors(named, arena);
        int[]? stratumOf = stage
            .Strata.Select(rule => Codes(rule, scope))
            .Aggregate((Categories?)null, (outer, inner) => outer?.Cross(inner) ?? inner)
            ?.Codes;
        var draw = new StratumDraw(stage, scope, arena.Doubles.Take(level.Count));
        (int[] starts, int[] entries, int[] sorted) = (
            arena.Integers.Take(level.Count + 1),
            arena.Integers.Take(level.Count),
            arena.Integers.Take(level.Count)
        );
        int[] tally = stratumOf is null ? [] : new int[stratumOf.Max() + 1];
        List<Pick> picks = [];
        List<(int Unit, double Weight, double Inclusion)> chosen = [];
        foreach (Pick parent in Picks)
        {
            // A unit's entry is where the stage's expressions have its value.
            int units = 0;
            for (int at = parent.Start, last = -1; at < parent.Start + parent.Length; at++)
            {
                int row = Order is null ? at : Order[at];
                int unit = unitOfRow is null ? row : unitOfRow[row];
                if (unit != last)
                {
                    (starts[units], entries[units], sorted[units], last) = (at, named is null ? row : unit, units++, unit);
                }
                else if (named is null && (!draw.Agrees(entries[units - 1], row) || stratumOf?[row] != stratumOf?[entries[units - 1]]))
                {
                    throw stage.Origin.Mistake(
                        $"the rows of one {stage.Units} differ in their stratum, size or probability.",
                        $"Give each {stage.Units} one, and ids that are distinct across strata."
                    );
                }
            }

            starts[units] = parent.Start + parent.Length;
            int first = 0;
            foreach (int end in stratumOf is null ? [units] : SortByStratum(sorted.AsSpan(0, units), entries, stratumOf, tally))
            {
                chosen.Clear();
                draw.Choose(sorted.AsSpan(first, end - first), entries, starts, chosen, ref random);
                (first, strataSeen) = (end, strataSeen + (isPrimary ? 1 : 0));
                foreach ((int unit, double weight, double inclusion) in chosen)
                {
                    Pick pick = parent with
                    {
                        Start = starts[unit],
                        Length = starts[unit + 1] - starts[unit],
                        Weight = parent.Weight * weight,
                    };
                    picks.Add(isPrimary ? pick with { Stratum = strataSeen, Cluster = picks.Count + 1, Inclusion = inclusion } : pick);
                }
            }
        }

        Picks = picks;
    }

    private static Categories Codes(Rule rule, Scope scope)
    {
        Value value = rule.Evaluate(scope);
        var codes = Categories.Of(
            value is { Varies: true, Width: 1 } ? value.Data.AsSpan(0, scope.Rows) : value.ToColumn("", scope.Rows).Values
        );
        return value.Width == 1 && !codes.Codes.Contains(-1)
            ? codes
            : throw rule.Origin.Mistake($"{rule.Syntax} is missing for some unit, or is a list.", "Every unit needs one value.");
    }

    // A counting sort that touches only the strata present, and returns where each ends.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<int> SortByStratum(Span<int> sorted, int[] entries, int[] stratumOf, int[] tally)
    {
        List<int> present = [];
        for (int unit = 0; unit < sorted.Length; unit++)
        {
            if (tally[stratumOf[entries[unit]]]++ == 0)
            {
                present.Add(stratumOf[entries[unit]]);
            }
        }

        present.Sort();
        for (int h = 0, start = 0; h < present.Count; h++)
        {
            (tally[present[h]], start) = (start, start + tally[present[h]]);
        }

        for (int unit = 0; unit < sorted.Length; unit++)
        {
            sorted[tally[stratumOf[entries[unit]]]++] = unit;
        }

        List<int> ends = present.ConvertAll(stratum => tally[stratum]);
        present.ForEach(stratum => tally[stratum] = 0);
        return ends;
    }

    // Rows that share a value need not be neighbours, so each pick's rows are put in order of it first.
    private int[] GroupByVariable(Stage stage, Scope scope)
    {
        int[] codes = Codes(new Rule(new Name(stage.Units), stage.Origin), scope).Codes;
        if (Order is null)
        {
            Order = arena.Integers.Take(innermost.Count);
            for (int row = 0; row < innermost.Count; row++)
            {
                Order[row] = row;
            }
        }

        var tally = new int[codes.Max() + 1];
        foreach (Pick pick in Picks.DistinctBy(pick => pick.Start))
        {
            (int[] rows, int[] sorted) = (Order[pick.Start..(pick.Start + pick.Length)], new int[pick.Length]);
            SortByStratum(sorted, rows, codes, tally);
            for (int i = 0; i < sorted.Length; i++)
            {
                Order[pick.Start + i] = rows[sorted[i]];
            }
        }

        return codes;
    }
}
