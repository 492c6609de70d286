using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Designs.Units;
using DistBootstrap.Stats.Inference.Methods;
using DistBootstrap.Stats.Inference.NullImposed;
using DistBootstrap.Stats.Inference.Results;
using DistBootstrap.Stats.Inference.Tests;
using DistBootstrap.Stats.Numerics.Distributions;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Analyses.Contingency;

/// <summary>What the methods that belong to one analysis are computed from.</summary>
/// <param name="Proportions">Their covariance; null when there is none.</param>
/// <param name="Totals">The covariance of the cells' weighted totals, made when it is asked for.</param>
/// <param name="Df">u.</param>
/// <param name="LoglinearWald">Rao and Scott's (16), if it exists.</param>
internal sealed record TableEvidence(Spread? Proportions, Func<Spread?> Totals, int Df, double? LoglinearWald);

/// <summary>The tests that every kind of table shares.</summary>
internal sealed class TableTest(CrossTable table, TableFits fits, TestPlan plan, string hypothesis, string statement)
{
    public static readonly Method[] Methods =
    [
        .. ScoreTests.Methods,
        Method.BootstrapLr.Adjusted!,
        Method.BootstrapLr,
        Method.BootstrapPearson.Adjusted!,
        Method.BootstrapPearson,
        Method.RaoScottF,
        Method.RaoScott2,
        Method.RaoScott1,
        Method.NaivePearson,
        Method.NaiveLr,
    ];

    public static readonly Method[] Preferred = [.. ScoreTests.Methods, Method.BootstrapLr.Adjusted!, Method.RaoScottF];

    public static readonly Method[] Headline = [Method.BootstrapLr, Method.RaoScottF, Method.NaivePearson];

    private readonly int df = fits.Df();
    private readonly Lazy<double[][]> contrasts = new(() => TableGeometry.Contrasts(fits));
    private readonly Lazy<TotalVariance> variance = new(() =>
        TotalVariance.Of(table.Sample, table.CellOfRow, table.Shape.Cells, plan.Parallelism)
    );

    public TableFits Fits => fits;

    /// <summary>Otherwise only the one-way margins and those of the smaller model are summarised.</summary>
    public bool WithEveryMargin { get; init; }

    public Draft Prepare(string title, Remarks remarks, Action<MethodList, TableEvidence> addOwnMethods, params TableContents[] ownTables)
    {
        if (df <= 0)
        {
            throw new InputException(
                $"{hypothesis}: empty cells leave no degrees of freedom to test.",
                "Merge sparse categories, or test a smaller model.",
                SampleFault.NotEstimable
            );
        }

        WarnOfEmptyCells(remarks);
        Findings Conclude(ReplicateResults replicates, Remarks later)
        {
            var methods = new MethodList(plan, hypothesis, later);
            ObservedScore? observed = AddScoreTests(methods);
            (Spread? covariance, Func<Spread?> totals) = Covariances(replicates);
            TestResult test = plan.IsPooled
                ? methods.Conclude(statement, df) with { Evidence = ForPooling(observed, covariance) }
                : Test(replicates, covariance, totals, methods, addOwnMethods);
            TableContents Cells() => CellTable.Listed.Holding(new CellEstimates(table, fits, covariance).Summarise(WithEveryMargin));
            return new Findings([test], plan.WantsEstimates ? [Cells(), .. ownTables] : []);
        }

        return new Draft(title, table.Sample, Conclude)
        {
            Models = plan.WantsRefits(table.Sample.Replication.Type)
                ? [new TableModel(fits, table.Map(), table.Size, plan.WantsReplicateCovariance)]
                : [],
            N = table.Size,
            Labels = [.. table.Variables.SelectMany((name, v) => table.Levels[v].Select(level => $"{name} = {level}"))],
        };
    }

    private void WarnOfEmptyCells(Remarks remarks)
    {
        int empty = table.Proportions.Count(cell => cell == 0);
        int unfitted = fits.SmallerFit.Count(cell => cell == 0);
        if (empty > 0)
        {
            string allowance = unfitted > 0 ? $" The null model fits {unfitted} at zero, and the degrees of freedom allow for that." : "";
            remarks.Warn(
                $"{empty} of the {table.Shape.Cells} cells {(empty == 1 ? "is" : "are")} empty. No replicate can vary an empty cell, so "
                    + $"tests of sparse tables are rough.{allowance}"
            );
        }
    }

    private ObservedScore? AddScoreTests(MethodList methods)
    {
        if (!plan.Has(Needs.RowScores))
        {
            return null;
        }

        if (df > Limits.Coefficients)
        {
            methods.Omit($"they test at most {Limits.Coefficients} degrees of freedom", ScoreTests.Methods);
            return null;
        }

        var scores = new NullScores(contrasts.Value.Length, j => contrasts.Value[j]);
        var tests = new ScoreTests(variance.Value, plan);
        ObservedScore? observed = tests.Observe([scores])[0];
        tests.AddMethods(methods, scores, observed);
        return observed;
    }

    // The contrasts are made in the order of the cells, so they match between imputations that fit the same cells at zero.
    private Evidence ForPooling(ObservedScore? observed, Spread? covariance)
    {
        double designDf = table.Sample.Replication.Df;
        Departure? wald = df > Math.Min(Limits.Coefficients, designDf) || covariance is null
            ? null
            : Departure.Adjusted(
                Vectors.Apply(contrasts.Value, table.Proportions),
                Array.ConvertAll(contrasts.Value, contrast => Vectors.Apply(covariance.Factors, contrast)),
                designDf
            );
        return new Evidence(observed?.Departure, wald, string.Concat(fits.SmallerFit.Select(cell => cell > 0 ? '1' : '0')));
    }

    // Of the proportions, and of the weighted totals.
    private (Spread? Proportions, Func<Spread?> Totals) Covariances(ReplicateResults replicates)
    {
        if (!plan.Has(Needs.Covariance))
        {
            return (null, () => null);
        }

        if (!plan.IsLinearised)
        {
            double TotalOf(int replicate) => replicates.Of(replicate, TableModel.TotalAt, 1)[0];
            return (
                replicates.Covariance(TableModel.ProportionsAt, table.Proportions),
                () => replicates.Covariance(TableModel.ProportionsAt, table.Totals, TotalOf)
            );
        }

        (int cells, double total) = (table.Shape.Cells, Vectors.Sum(table.Totals));
        double[] ChangeOfProportions(double[] change)
        {
            double whole = Vectors.Sum(change);
            return [.. change.Select((own, cell) => (own - (whole * table.Proportions[cell])) / total)];
        }

        Spread totals = Linearisation.Covariance(variance.Value, cells, cell => Vectors.Unit(cells, cell));
        return (totals.Map(cells, ChangeOfProportions), () => totals);
    }

    private TestResult Test(
        ReplicateResults replicates,
        Spread? covariance,
        Func<Spread?> totals,
        MethodList methods,
        Action<MethodList, TableEvidence> addOwn
    )
    {
        (double pearson, double ratio) = fits.Statistics(table.Size);
        (double[]? effects, double? wald) =
            covariance is null ? (null, null) : TableGeometry.DesignEffects(fits, covariance, df, table.Size);
        double sum = effects?.Sum() ?? 0;
        double designDf = table.Sample.Replication.Df;
        double? d = sum > MethodList.NoVariance ? Tails.EffectiveDf(effects!) : null;
        methods.AddBootstrap(Method.BootstrapLr, ratio, replicates.Distribution(TableModel.RatioAt), d * designDf);
        methods.AddBootstrap(Method.BootstrapPearson, pearson, replicates.Distribution(TableModel.PearsonAt), d * designDf);
        if (d is { } effective)
        {
            methods.AddF(Method.RaoScottF, pearson / sum, effective, effective * designDf);
            methods.AddChiSquared(Method.RaoScott2, pearson * effective / sum, effective);
            methods.AddChiSquared(Method.RaoScott1, pearson * df / sum, df);
        }
        else
        {
            methods.Omit("the design gives no variance", Method.RaoScottF, Method.RaoScott2, Method.RaoScott1);
            (covariance, effects, wald) = (null, null, null);
        }

        addOwn(methods, new TableEvidence(covariance, totals, df, wald));
        methods.AddChiSquared(Method.NaivePearson, pearson, df);
        methods.AddChiSquared(Method.NaiveLr, ratio, df);
        return methods.Conclude(statement, df) with
        {
            DesignEffects = effects,
            NaiveLevel = d is { } shape && plan.WantsEstimates ? NaiveLevel(shape, sum) : null,
        };
    }

    // Rao and Scott, section 2.5: X² is about Σδ/d times χ² on d degrees of freedom.
    private double NaiveLevel(double d, double effectSum) =>
        Tails.ChiSquared(Tails.Critical(x => Tails.ChiSquared(x, df), plan.Alpha) * d / effectSum, d);
}
