using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Numerics.Randomness;
using DistBootstrap.Stats.Studies.Populations;
using DistBootstrap.Stats.Studies.Settings;

namespace DistBootstrap.Stats.Studies.Sampling;

/// <summary>A population and the stages that sample it.</summary>
internal sealed class SamplingPlan
{
    public const string WeightColumn = "_weight";
    public const string StratumColumn = "_stratum";
    public const string ClusterColumn = "_cluster";
    public const string InclusionColumn = "_inclusion";

    private static readonly string[] DesignColumns = [WeightColumn, StratumColumn, ClusterColumn, InclusionColumn];

    private readonly Condition condition;
    private readonly LevelPlan[] levels;
    private readonly Lazy<Level?> fixedLevels;

    /// <param name="levels">Outermost first.</param>
    /// <param name="stages">Likewise, and at least one.</param>
    /// <param name="condition">Fills in their expressions.</param>
    /// <param name="fixedKey">The random stream of the levels that are drawn once.</param>
    /// <param name="keeper">Holds those levels for all the conditions.</param>
    public SamplingPlan(LevelPlan[] levels, Stage[] stages, Condition condition, ulong fixedKey, FixedArrays keeper)
    {
        (this.levels, Stages, this.condition) = (levels, stages, condition);
        Primary = Math.Max(0, Array.FindIndex(stages, stage => stage.Method != SamplingMethod.All));
        Subsamples = stages[(Primary + 1)..].Any(stage => stage.Method != SamplingMethod.All);
        fixedLevels = new(() => keeper.Draw(arena => Grow(null, fixedKey, arena, keeper)));
    }

    public Stage[] Stages { get; }

    /// <summary>The stage that gives the clusters: the first that leaves anything out, or else the outermost.</summary>
    public int Primary { get; }

    /// <summary>Whether a later stage leaves anything out.</summary>
    public bool Subsamples { get; }

    public IEnumerable<string> Variables => levels.SelectMany(level => level.Names).Distinct();

    /// <summary>
    /// Draws a population and samples it. The frame has the design's columns and those of the names that have one value a row,
    /// and lasts until the arena's next use.
    /// </summary>
    /// <param name="key">The sample's random stream.</param>
    /// <param name="names">The sample's variables.</param>
    /// <param name="known">The variables wanted of the whole population too.</param>
    /// <param name="arena">Where both live.</param>
    public (Frame Sample, Frame Population) Draw(ulong key, IEnumerable<string> names, IEnumerable<string> known, Arena arena)
    {
        arena.Reset();
        Level innermost = Grow(fixedLevels.Value, RandomStream.Key(key, 0), arena, keeper: null)!;
        var draw = new StagedDraw(innermost, condition, RandomStream.Key(key, 1), arena);
        for (int i = 0; i < Stages.Length; i++)
        {
            draw.Draw(Stages[i], i == Primary);
        }

        (int[] rows, double[][] design) = Rows(draw, arena);
        List<Column> columns = [.. DesignColumns.Select((name, i) => Column.OfNumbers(name, design[i]))];
        columns.AddRange(Columns(innermost, names.Except(DesignColumns), rows, arena));
        return (new Frame(rows.Length, columns), new Frame(innermost.Count, [.. Columns(innermost, known, null, arena)]));
    }

    private IEnumerable<Column> Columns(Level innermost, IEnumerable<string> names, int[]? rows, Arena arena)
    {
        int count = rows?.Length ?? innermost.Count;
        foreach (string name in names)
        {
            if ((innermost.Find(name, rows, count, arena) ?? condition.Find(name)) is { Width: 1 } value)
            {
                bool isFactor = value.Labels is not null && innermost.Lineage.First().Factors.Contains(name);
                yield return value.ToColumn(name, arena.Doubles.TakeExactly(count)) with { IsLabelledFactor = isFactor };
            }
        }
    }

    // With a keeper the fixed levels, and without one the rest.
    private Level? Grow(Level? outer, ulong key, Arena arena, FixedArrays? keeper) =>
        levels
            .Index()
            .Where(level => level.Item.IsFixed == (keeper is not null))
            .Aggregate(outer, (parent, level) =>
                new Level(level.Item, parent, condition, RandomStream.Key(key, (ulong)level.Index), arena, keeper)
            );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int[] Rows, double[][] Design) Rows(StagedDraw draw, Arena arena)
    {
        long total = draw.Picks.Sum(pick => (long)pick.Length);
        if (total > Limits.Rows)
        {
            throw Stages[^1].Origin.Mistake($"the sample passes the limit of {Limits.Rows} rows.", "Draw fewer.");
        }

        int[] rows = arena.Integers.TakeExactly((int)total);
        double[][] design = Array.ConvertAll(DesignColumns, _ => arena.Doubles.TakeExactly(rows.Length));
        int next = 0;
        foreach (Pick pick in draw.Picks)
        {
            // Later stages add variance that a correction for the first would leave out, so the first then counts as with replacement.
            double inclusion = Subsamples ? 0 : pick.Inclusion;
            for (int at = pick.Start; at < pick.Start + pick.Length; at++, next++)
            {
                rows[next] = draw.Order is null ? at : draw.Order[at];
                (design[0][next], design[1][next], design[2][next], design[3][next]) = (pick.Weight, pick.Stratum, pick.Cluster, inclusion);
            }
        }

        return (rows, design);
    }
}
