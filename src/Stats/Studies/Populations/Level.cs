using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Frames.Expressions;
using DistBootstrap.Stats.Numerics.Randomness;
using DistBootstrap.Stats.Studies.Settings;

namespace DistBootstrap.Stats.Studies.Populations;

/// <summary>
/// The drawn units of one level of a population. Children are stored parent by parent. It is not changed once it is drawn.
/// </summary>
internal sealed class Level
{
    private readonly OrderedDictionary<string, Value> variables = [];

    /// <param name="plan">What to draw.</param>
    /// <param name="parent">The level that holds it.</param>
    /// <param name="condition">Fills in its expressions.</param>
    /// <param name="key">Its random stream.</param>
    /// <param name="arena">Where it is drawn, and where it lives unless it is kept.</param>
    /// <param name="keeper">For a fixed level.</param>
    public Level(LevelPlan plan, Level? parent, Condition condition, ulong key, Arena arena, FixedArrays? keeper = null)
    {
        (Name, Parent, Count) = (plan.Name, parent, plan.Frame?.Rows ?? 0);
        if (plan.Count is { } count)
        {
            (Count, ParentOf) = Multiply(
                count,
                parent is null ? new LevelScope(null, condition, key, arena) : parent.Scope(condition, key, arena),
                arena
            );
            ParentOf = keeper?.Keep<int>(ParentOf.AsSpan(0, Count)) ?? ParentOf;
        }

        foreach (Column column in plan.Frame?.Columns ?? [])
        {
            variables[column.Name] = Value.Of(column);
            Factors.UnionWith(column.IsLabelledFactor ? [column.Name] : []);
        }

        LevelScope scope = Scope(condition, RandomStream.Key(key, 0), arena);
        foreach ((string name, Rule rule) in plan.Variables)
        {
            variables[name] = rule.Evaluate(scope);
            if (keeper is not null)
            {
                variables[name] = keeper.Keep(variables[name], Count);
                arena.Reset();
            }
        }
    }

    public string Name { get; }

    public Level? Parent { get; }

    public int Count { get; }

    /// <summary>It may be longer than the count.</summary>
    public int[] ParentOf { get; } = [];

    /// <summary>The frame's labelled factors.</summary>
    public HashSet<string> Factors { get; } = [];

    /// <summary>This level and those that hold it, outermost first.</summary>
    public IEnumerable<Level> Lineage => (Parent?.Lineage ?? []).Append(this);

    /// <summary>The level's own name, which numbers its units from 1, and its variables.</summary>
    public IEnumerable<string> Names => variables.Keys.Prepend(Name).Distinct();

    public LevelScope Scope(Condition condition, ulong key, Arena arena) => new(this, condition, key, arena);

    /// <summary>A variable of this level or of one above, for each of some units of this level; null if there is none.</summary>
    /// <param name="name">The variable.</param>
    /// <param name="units">Null for all of them.</param>
    /// <param name="count">How many units.</param>
    /// <param name="arena">Where the result lives.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Value? Find(string name, int[]? units, int count, Arena arena)
    {
        Value? own = variables.GetValueOrDefault(name);
        if (own is null && name != Name)
        {
            return Parent?.Find(name, units is null ? ParentOf : Follow(ParentOf, units, count, arena), count, arena);
        }

        if (own is not null && (units is null || !own.Varies))
        {
            return own;
        }

        if (own is { Width: > 1 })
        {
            return own with { Entries = own.Entries is null ? units : Follow(own.Entries, units!, count, arena) };
        }

        double[] values = arena.Doubles.Take(count);
        for (int i = 0; i < count; i++)
        {
            values[i] = own is null ? (units?[i] ?? i) + 1 : own.Data[units![i]];
        }

        return own is null ? new Value(values, Varies: true) : own with { Data = values };
    }

    /// <summary>For each unit of this level, the unit of a level above that holds it; null when that is this level.</summary>
    public int[]? Ancestors(Level above, Arena arena) =>
        above == this ? null
        : Parent!.Ancestors(above, arena) is { } further ? Follow(further, ParentOf, Count, arena)
        : ParentOf;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Follow(int[] map, int[] units, int count, Arena arena)
    {
        int[] followed = arena.Integers.Take(count);
        for (int i = 0; i < count; i++)
        {
            followed[i] = map[units[i]];
        }

        return followed;
    }

    private static (int Count, int[] ParentOf) Multiply(Rule rule, Scope parents, Arena arena)
    {
        Value counts = rule.Numbers(parents);
        double total = 0;
        for (int parent = 0; parent < parents.Rows; parent++)
        {
            total +=
                counts.At(parent) is >= 0 and var count && double.IsInteger(count)
                    ? count
                    : throw rule.Invalid(counts, counts.At(parent), "a whole number from 0; round() makes one");
        }

        int[] parentOf = total is > 0 and <= Limits.Rows
            ? arena.Integers.Take((int)total)
            : throw rule.Invalid(counts, total, $"from 1 to the limit of {Limits.Rows} units in all");
        for (int parent = 0, first = 0; parent < parents.Rows; first += (int)counts.At(parent++))
        {
            Array.Fill(parentOf, parent, first, (int)counts.At(parent));
        }

        return ((int)total, parentOf);
    }
}

/// <summary>
/// The units of a level as the rows of expressions, with a random stream. With no level there is one row, the whole population.
/// </summary>
internal sealed class LevelScope(Level? level, Condition condition, ulong key, Arena arena) : Scope
{
    private RandomStream random = new(key);

    public override int Rows => level?.Count ?? 1;

    public override IEnumerable<string> OwnFunctions => Distributions.Names;

    public override double[] Allocate(int length) => arena.Doubles.Take(length);

    public override Value Look(string name) =>
        condition.Find(name)
        ?? level?.Find(name, null, Rows, arena)
        ?? throw new InputException(
            $"'{name}' is not a condition, nor a variable defined above this one.",
            Spelling.Suggest(name, [.. level?.Lineage.SelectMany(outer => outer.Names) ?? [], .. condition.Settings.Keys], "names")
        );

    public override Value? CallOwn(Call call, Value[] arguments) => Distributions.Sample(call, arguments, this, ref random);
}
