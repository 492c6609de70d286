using System.Globalization;
using DistBootstrap.Stats.Analyses.Contingency;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Numerics.Elementary;

namespace DistBootstrap.Stats.Analyses.Published;

/// <summary>A printed table: rows for cells, and rows for margins with the collapsed variables left empty.</summary>
internal sealed class PublishedTable
{
    private static readonly string[] ProportionNames = ["proportion", "proportions", "percent", "percentage", "pct", "%"];
    private static readonly string[] EffectNames = ["deff", "design_effect", "design effect"];
    private static readonly string[] ErrorNames = ["se", "standard_error", "standard error", "stderr"];

    private readonly Frame frame;
    private readonly double[] proportions;
    private readonly double[]? effects;
    private readonly double[]? errors;
    private readonly Categories[] categories;
    private readonly Dictionary<(int Set, int Cell), int> rowOf = [];

    /// <param name="frame">Every column of the file.</param>
    /// <param name="variables">The ones to tabulate. Rows that use any other variable belong to a finer table, and are passed over.</param>
    public PublishedTable(Frame frame, IReadOnlyList<string> variables)
    {
        this.frame = frame;
        proportions = Measure(ProportionNames)
            ?? throw new InputException(
                "The table has no column named proportion or percent.",
                $"Its columns are {Words.List(frame.Columns.Select(column => column.Name))}."
            );
        (effects, errors) = (Measure(EffectNames), Measure(ErrorNames));
        if (effects is null && errors is null)
        {
            throw new InputException("The table has no column named deff or se.", "Add the design effects or the standard errors.");
        }

        Column[] all = [.. VariablesOf(frame)];
        Columns =
        [
            .. variables.Select(name =>
                all.FirstOrDefault(c => c.Name == name)
                ?? all.FirstOrDefault(c => c.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                ?? throw new InputException(
                    $"The table has no variable '{name}'.",
                    Spelling.Suggest(name, all.Select(column => column.Name), "variables")
                )
            ),
        ];
        categories = Array.ConvertAll(Columns, column => Categories.Of(column.Values));
        Levels = [.. categories.Select((found, v) => Array.ConvertAll(found.Values, Columns[v].Show))];
        Shape = TableShape.Within(variables, Array.ConvertAll(categories, found => found.Count));

        // A finer table would repeat a cell. If none is repeated, the other columns are only notes or counts.
        Collapsed = Enumerable.Range(0, frame.Rows).Select(KeyOf).Distinct().Count() == frame.Rows ? [] : [.. all.Except(Columns)];
        for (int row = 0; row < frame.Rows; row++)
        {
            if (Array.TrueForAll(Collapsed, column => double.IsNaN(column.Values[row])) && !rowOf.TryAdd(KeyOf(row), row))
            {
                throw new InputException($"{frame.Place(row)} repeats the cell of {frame.Place(rowOf[KeyOf(row)])}.", "Keep one.");
            }
        }
    }

    public Column[] Columns { get; }

    /// <summary>The file's variables that the hypothesis does not name.</summary>
    public Column[] Collapsed { get; }

    public string[][] Levels { get; }

    public TableShape Shape { get; }

    public static IEnumerable<Column> VariablesOf(Frame frame) =>
        frame.Columns.Where(column =>
            !ProportionNames.Concat(EffectNames).Concat(ErrorNames).Contains(column.Name, StringComparer.OrdinalIgnoreCase)
        );

    /// <summary>Each cell's printed proportion or percentage.</summary>
    public double[] Printed()
    {
        double[] cells = [.. Enumerable.Range(0, Shape.Cells).Select(cell => PrintedAt(Shape.AllVariables, cell))];
        int[] lacking = [.. Enumerable.Range(0, cells.Length).Where(cell => double.IsNaN(cells[cell]))];
        if (lacking.Length > 0)
        {
            string others = Collapsed.Length > 0 ? $" and {Words.List(Collapsed.Select(column => column.Name))} left empty" : "";
            throw new InputException(
                $"The table has no proportion for {Words.List(lacking.Select(cell => Name(Shape.AllVariables, cell)))}.",
                $"Add each row, with 0 for an empty cell{others}."
            );
        }

        return Array.TrueForAll(Shape.Levels, count => count > 1)
            ? cells
            : throw new InputException("Each variable of the table needs two categories or more.", "Check the file.");
    }

    /// <summary>What is printed for the margin's cell that holds a cell of the table; NaN if nothing.</summary>
    public double PrintedAt(int set, int cell) => Row(set, cell) is { } row ? proportions[row] : double.NaN;

    /// <summary>The design effect of the margin's cell that holds a cell of the table; NaN if the table does not give it.</summary>
    /// <param name="set">The margin.</param>
    /// <param name="cell">The cell of the table.</param>
    /// <param name="multinomialVariance">p(1 − p)/n, in the units that the table is printed in.</param>
    public double Effect(int set, int cell, double multinomialVariance)
    {
        if (Row(set, cell) is not { } row)
        {
            return double.NaN;
        }

        return effects?[row] is >= 0 and var effect ? effect : Real.Pow(errors?[row] ?? double.NaN, 2) / multinomialVariance;
    }

    public string Name(int set, int cell)
    {
        string Spell(string? level, int v) => $"{Columns[v].Name} {(level is null ? "empty" : "= " + level)}";
        return $"({string.Join(", ", Shape.Describe(cell, set, Levels).Select(Spell))})";
    }

    private int? Row(int set, int cell) =>
        rowOf.TryGetValue(Key(v => TableShape.Has(set, v) ? Shape.LevelOf(cell, v) : -1), out int row) ? row : null;

    private (int Set, int Cell) KeyOf(int row) => Key(v => categories[v].Codes[row]);

    private (int Set, int Cell) Key(Func<int, int> levelOf)
    {
        (int set, int cell) = (0, 0);
        for (int v = Columns.Length - 1; v >= 0; v--)
        {
            set |= levelOf(v) < 0 ? 0 : 1 << v;
            cell = (cell * Shape.Levels[v]) + Math.Max(0, levelOf(v));
        }

        return (set, cell);
    }

    private double[]? Measure(string[] names)
    {
        if (frame.Columns.FirstOrDefault(column => names.Contains(column.Name, StringComparer.OrdinalIgnoreCase)) is not { } column)
        {
            return null;
        }

        double Read(double value, int row)
        {
            string text = column.Code(value);
            return double.TryParse(text.TrimEnd('%', ' '), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                && number is >= 0 and < 1e9
                ? number
                : throw new InputException(
                    $"{frame.Place(row)}: {column.Name} is '{text}', where a number from zero is needed.",
                    "Correct it, or leave it empty."
                );
        }

        return [.. column.Values.Select((value, row) => double.IsNaN(value) ? value : Read(value, row))];
    }
}
