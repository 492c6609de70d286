using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Frames.Expressions;
using DistBootstrap.Stats.Numerics.Randomness;
using DistBootstrap.Stats.Studies.Custom;
using DistBootstrap.Stats.Studies.Settings;

namespace DistBootstrap.Worker.Interpreters;

/// <summary>Columns, conditions and seeds as an interpreter gets them.</summary>
internal static class Vectors
{
    private const int SeedWords = 6;

    /// <summary>Positive numbers below 2³¹, which are a state of R's L'Ecuyer generator and a seed of NumPy's.</summary>
    public static double[] Seed(ulong key)
    {
        var stream = new RandomStream(key);
        return [.. Enumerable.Range(0, SeedWords).Select(_ => 1.0 + stream.NextIndex(int.MaxValue - 1))];
    }

    /// <summary>The key of a .NET method's stream.</summary>
    public static ulong Key(double[] seed) => seed.Aggregate(0UL, (key, word) => RandomStream.Key(key, (ulong)word));

    public static Vector[] OfCondition(CodeCall call) =>
        [
            .. call.Condition.Settings.Select(entry => Of(entry.Key, entry.Value, call.Condition.Find(entry.Key)!)),
            .. call.Design.Select(entry => new Vector(
                entry.Values is [_] ? VectorKind.Number : VectorKind.List,
                entry.Name,
                [],
                entry.Values
            )),
        ];

    public static Vector Of(Column column) =>
        column switch
        {
            { LevelOrder: { } order } => new(VectorKind.Factor, column.Name, order, Recode(column.Values, column.Levels!, order)),
            { Levels: { } levels } => new(VectorKind.Text, column.Name, levels, column.Values),
            { IsDate: true } => new(VectorKind.Date, column.Name, [], column.Values),
            _ => new(column.IsLogical ? VectorKind.Logical : VectorKind.Number, column.Name, [], column.Values),
        };

    public static Column ToColumn(Vector vector)
    {
        if (vector.Kind is not (VectorKind.Text or VectorKind.Factor))
        {
            return Column.OfNumbers(vector.Name, vector.Numbers) with
            {
                IsDate = vector.Kind == VectorKind.Date,
                IsLogical = vector.Kind == VectorKind.Logical,
            };
        }

        string[] levels = [.. vector.Texts.Distinct().Order(StringComparer.Ordinal)];
        return Column.OfLevels(vector.Name, Recode(vector.Numbers, vector.Texts, levels), levels) with
        {
            LevelOrder = vector.Kind == VectorKind.Factor ? [.. vector.Texts.Distinct()] : null,
        };
    }

    private static Vector Of(string name, Setting setting, Value value)
    {
        VectorKind kind =
            value.Levels is not null ? VectorKind.Text
            : setting.Items.All(item => item.Value is bool) ? VectorKind.Logical
            : setting.Items.All(item => item.Value is long) ? VectorKind.Whole
            : VectorKind.Number;
        return new Vector(setting.Value is Setting[]? kind | VectorKind.List : kind, name, value.Levels ?? [], value.Data[..value.Width]);
    }

    private static double[] Recode(double[] codes, string[] from, string[] to)
    {
        Dictionary<string, int> places = to.Index().ToDictionary(level => level.Item, level => level.Index);
        return Array.ConvertAll(codes, code => double.IsNaN(code) ? double.NaN : places[from[(int)code]]);
    }
}
