using DistBootstrap.Stats.Analyses.Contingency;
using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Frames.Expressions;
using DistBootstrap.Stats.Frames.Formulas;
using DistBootstrap.Stats.Inference.Results;
using DistBootstrap.Stats.Inference.Tests;

namespace DistBootstrap.Stats.Analyses.Published;

/// <summary>Rao and Scott's (1984) corrections from a table's proportions and design effects alone. Equation numbers are theirs.</summary>
internal sealed class PublishedAnalysis
{
    private const double RoundingAllowed = 0.0201;
    private const int MostModelsSearched = 500;

    private readonly AnalysisRequest request;
    private readonly PublishedTable table;
    private readonly string[] names;
    private readonly List<string> warnings = [];
    private readonly List<string> notes = [];
    private readonly Margin populations;
    private readonly long[] sizes;
    private readonly double unit;

    // Within each population, which for most hypotheses is the whole table.
    private readonly double[] shares;

    private PublishedAnalysis(Frame frame, AnalysisRequest request, string[] variables, long[] sizes)
    {
        (this.request, this.sizes) = (request, sizes);
        table = new PublishedTable(frame, variables);
        names = Array.ConvertAll(table.Columns, column => column.Name);
        populations = table.Shape.MarginOf(request.Group is null ? 0 : 2);
        double[] printed = table.Printed();
        if (sizes.Length != populations.Count || sizes.Min() < 2)
        {
            throw new InputException(
                request.Group is null
                    ? "--n must be one number, the sample size behind the table. Several go with --group."
                    : $"--n needs the sample size of each {request.Group}, in the order {Words.List(table.Levels[1])}."
            );
        }

        double[] sums = populations.Total(printed);
        unit = sums[0] > 10 ? 100 : 1;
        if (Array.FindIndex(sums, sum => Math.Abs((sum / unit) - 1) > RoundingAllowed) is >= 0 and var bad)
        {
            throw new InputException(
                Words.Plain(
                    $"The cells{(request.Group is null ? "" : $" of {table.Levels[1][bad]}")} sum to {sums[bad]:G6}, which is near neither 1 nor 100. "
                ) + "In a row for a margin, leave the collapsed variables empty. For proportions within groups, use --group."
            );
        }

        shares = [.. printed.Select((value, cell) => value / sums[populations.CellOf[cell]])];
        notes.AddRange(
            new[]
            {
                unit == 100 ? "The proportions, and any standard errors, are read as percentages." : null,
                sums.Any(sum => Math.Abs((sum / unit) - 1) > 1e-6)
                    ? Words.Plain($"The cells sum to {Words.List(sums.Select(sum => Words.Plain($"{sum:G6}")))}, and were rescaled.")
                    : null,
                table.Collapsed.Length > 0
                    ? $"The test is on the margin that collapses {Words.List(table.Collapsed.Select(column => column.Name))}."
                    : null,
            }.OfType<string>()
        );
    }

    private long Size => sizes.Sum();

    public static AnalysisResult Run(Frame frame, AnalysisRequest request, long[] sizes)
    {
        string Only(string flag, IEnumerable<Column> candidates) =>
            request.Vars is [var named] ? named
            : candidates.ToArray() is [var only] ? only.Name
            : throw new InputException($"{flag} needs one variable to test. Name it with --vars.");
        IEnumerable<Column> variables = PublishedTable.VariablesOf(frame);
        if (request.Group is { } group)
        {
            string response = request.Null is not null
                ? throw new InputException("--group tests homogeneity, and takes no --null. Remove one.")
                : Only("--group", variables.Where(column => !column.Name.Equals(group, StringComparison.OrdinalIgnoreCase)));
            return new PublishedAnalysis(frame, request, [response, group], sizes).Homogeneity();
        }

        string text = request.Null
            ?? throw new InputException("published needs --null (a model such as 'a + b', or proportions) or --group (homogeneity).");
        if (NullProportions.LooksLike(text) || text.Contains('='))
        {
            return new PublishedAnalysis(frame, request, [Only("Goodness of fit", variables)], sizes).GoodnessOfFit(
                NullProportions.Parse(text)
            );
        }

        Formula formula = LoglinearModel.ParseFormula(text, "--null");
        string[] used =
        [
            .. formula.Variables.Select(v =>
                v is Name name ? name.Text : throw new InputException($"--null: '{v}' is not a column of the table. Use plain names.")
            ),
        ];
        return new PublishedAnalysis(frame, request, used, sizes).Loglinear(
            LoglinearModel.Of(formula, [.. formula.Variables.Select(v => v.ToString())])
        );
    }

    private AnalysisResult GoodnessOfFit(NullProportions given)
    {
        Column column = table.Columns[0] with { Values = Categories.Of(table.Columns[0].Values).Values };
        (string[] categories, int[] positions) = given.Categories(
            new ModelVariable(new Name(column.Name), column, IsFactor: true),
            warnings
        );
        var fits = TableFits.GoodnessOfFit(
            table.Shape,
            shares,
            categories.Length == shares.Length
                ? Array.ConvertAll(positions, position => given.Values[position])
                : throw new InputException(
                    $"--null names categories that the table lacks. Its categories are {Words.List(table.Levels[0])}."
                )
        );
        return Finish(fits, names[0], given.Statement(names[0], categories), CellSum(fits.SmallerFit));
    }

    // (36), with each design effect taken under the hypothesis.
    private AnalysisResult Homogeneity()
    {
        double Fraction(int cell) => (double)sizes[populations.CellOf[cell]] / Size;
        var fits = TableFits.Independence(table.Shape, [.. shares.Select((share, cell) => share * Fraction(cell))]);
        double[] common = [.. fits.SmallerFit.Select((fit, cell) => fit / Fraction(cell) / (1 - Fraction(cell)))];
        return Finish(fits, string.Join(", ", names), $"{names[0]} has the same proportions in each {names[1]}", CellSum(common));
    }

    private AnalysisResult Loglinear(LoglinearModel model)
    {
        var saturated = new LoglinearModel([table.Shape.AllVariables]);
        TableFits FitsOf(LoglinearModel smaller) => TableFits.Of(table.Shape, shares, smaller, saturated);
        TableFits fits = FitsOf(model);
        if (fits.Df() <= 0)
        {
            throw new InputException($"--null \"{request.Null}\" fits this table exactly, so there is nothing to test. Leave a term out.");
        }

        List<LoglinearModel> closest = ClosestDirect(model);
        LoglinearModel direct = closest.Find(candidate => !Lacking(candidate).Any()) ?? closest[0];
        double? sum = null;
        if (Lacking(direct).ToArray() is [_, ..] lacking)
        {
            warnings.Add(
                $"rao-scott-1 is absent because it needs the design effects of margins. Add the rows {string.Join(", ", lacking.Take(50))}"
                    + (lacking.Length > 50 ? $" and {lacking.Length - 50} more." : ".")
            );
        }
        else
        {
            // (28a).
            TableFits borrowed = direct == model ? fits : FitsOf(direct);
            sum =
                (CellSum(borrowed.SmallerFit) - direct.Generators.Sum(MarginSum) + direct.Separators()!.Sum(MarginSum))
                * fits.Df()
                / borrowed.Df();
            if (direct != model)
            {
                warnings.Add(
                    $"{model.Spell(names)} has no direct solution, so rao-scott-1 borrows the mean design effect of {direct.Spell(names)}, the closest model that has."
                );
            }
        }

        return Finish(fits, request.Null!.Trim(), model.Statement(saturated, names), sum);
    }

    // Drops terms, fewest parameters first, until there are decomposable models.
    private List<LoglinearModel> ClosestDirect(LoglinearModel model)
    {
        List<LoglinearModel> layer = [model];
        while (!layer.Exists(candidate => candidate.Separators() is not null))
        {
            layer =
            [
                .. layer
                    .SelectMany(m => m.Generators.Where(term => !int.IsPow2(term)).Select(m.Without))
                    .Take(4 * MostModelsSearched)
                    .DistinctBy(m => string.Join(',', m.Generators.Order()))
                    .OrderByDescending(m => m.Parameters(table.Shape))
                    .Take(MostModelsSearched / table.Shape.Levels.Length),
            ];
        }

        return layer.FindAll(candidate => candidate.Separators() is not null);
    }

    private IEnumerable<string> Lacking(LoglinearModel model) =>
        model
            .Generators.Concat(model.Separators()!)
            .Distinct()
            .SelectMany(MarginEffects)
            .Where(entry => double.IsNaN(entry.Effect))
            .Select(entry => table.Name(entry.Set, entry.Cell));

    // A margin's cell with a proportion of 0 or 1 has no variance, and needs no row.
    private IEnumerable<(int Set, int Cell, double Share, double Effect)> MarginEffects(int set)
    {
        Margin margin = table.Shape.MarginOf(set);
        foreach ((int k, double share) in margin.Total(shares).Index().Where(entry => entry.Item is > 0 and < 1 - 1e-12))
        {
            int cell = Array.IndexOf(margin.CellOf, k);
            if (Math.Abs((table.PrintedAt(set, cell) / unit) - share) > 2 * RoundingAllowed)
            {
                throw new InputException(
                    Words.Plain(
                        $"The row {table.Name(set, cell)} gives {table.PrintedAt(set, cell)}, but its cells sum to {share * unit:G4}. Correct the table."
                    )
                );
            }

            yield return (set, cell, share, table.Effect(set, cell, unit * unit * share * (1 - share) / sizes[populations.CellOf[cell]]));
        }
    }

    private double MarginSum(int set) => MarginEffects(set).Sum(entry => (1 - entry.Share) * entry.Effect);

    private double CellSum(double[] fit) =>
        MarginEffects(table.Shape.AllVariables).Sum(entry => entry.Share * (1 - entry.Share) * entry.Effect / fit[entry.Cell]);

    private AnalysisResult Finish(TableFits fits, string hypothesis, string statement, double? effectSum)
    {
        (int Set, int Cell, double Share, double Effect)[] cells = [.. MarginEffects(table.Shape.AllVariables)];
        if (cells.Where(cell => double.IsNaN(cell.Effect)).Select(cell => table.Name(cell.Set, cell.Cell)).ToArray() is [_, ..] lacking)
        {
            throw new InputException(
                $"The table has no design effect or standard error for {Words.List(lacking)}. Every cell that is not empty needs one."
            );
        }

        ((double pearson, double ratio), int df) = (fits.Statistics(Size), fits.Df());
        var methods = new MethodList(request, hypothesis, warnings);
        if (effectSum > 0)
        {
            methods.AddChiSquared("rao-scott-1", pearson * df / effectSum.Value, df);
        }
        else if (effectSum is not null)
        {
            methods.Omit("the design effects of the cells and margins give a mean that is not positive; check them", "rao-scott-1");
        }

        methods.AddChiSquared("cell-deff", pearson * (cells.Length - populations.Count) / MarginSum(table.Shape.AllVariables), df);
        methods.AddChiSquared("fellegi", pearson * cells.Length / cells.Sum(cell => cell.Effect), df);
        methods.AddChiSquared("naive-pearson", pearson, df);
        methods.AddChiSquared("naive-lr", ratio, df);
        Dictionary<int, double> effects = cells.ToDictionary(cell => cell.Cell, cell => cell.Effect);
        IEnumerable<Cell> summary = fits.LargerFit.Select(
            (p, t) =>
                new Cell(
                    table.Shape.Describe(t, table.Shape.AllVariables, table.Levels),
                    p,
                    null,
                    effects.TryGetValue(t, out double d) ? d : null
                )
                {
                    Expected = fits.SmallerFit[t],
                }
        );
        TestResult test = new(hypothesis, statement, df, methods.Results);
        return new AnalysisResult(
            "published",
            $"Published table of {Words.List(names)}",
            request.Alpha,
            new RowCounts(Size, table.Shape.Cells, 0, 0),
            [test],
            warnings
        )
        {
            Notes = notes,
            Table = new TableSummary(names, table.Levels, [.. summary], []),
        };
    }
}
