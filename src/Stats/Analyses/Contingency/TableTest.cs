using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Inference.Methods;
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

/// <summary>The naive, Rao-Scott and bootstrap tests that every kind of table shares.</summary>
internal sealed class TableTest(CrossTable table, TableFits fits, TestPlan plan, string hypothesis, string statement)
{
    public static readonly Method[] Methods =
    [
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

    public static readonly Method[] Preferred = [Method.BootstrapLr.Adjusted!, Method.BootstrapLr, Method.RaoScottF];

    private readonly int df = fits.Df();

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
            Spread? covariance = plan.Has(Needs.Covariance) ? replicates.Covariance(TableModel.ProportionsAt, table.Proportions) : null;
            TestResult test = Test(replicates, covariance, new MethodList(plan, hypothesis, later), addOwnMethods);
            TableContents Cells() => CellTable.Listed.Holding(new CellEstimates(table, fits, covariance).Summarise(WithEveryMargin));
            return new Findings([test], plan.WantsEstimates ? [Cells(), .. ownTables] : []);
        }

        return new Draft(title, table.Sample, Conclude)
        {
            Models = plan.WantsRefits ? [new TableModel(fits, table.Map(), table.Size, plan.Has(Needs.Covariance))] : [],
            N = table.Size,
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

    private TestResult Test(ReplicateResults replicates, Spread? covariance, MethodList methods, Action<MethodList, TableEvidence> addOwn)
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
            methods.Omit("the replicates give no variance", Method.RaoScottF, Method.RaoScott2, Method.RaoScott1);
            (covariance, effects, wald) = (null, null, null);
        }

        Spread? Totals() =>
            replicates.Covariance(TableModel.ProportionsAt, table.Totals, replicate => replicates.Of(replicate, TableModel.TotalAt, 1)[0]);
        addOwn(methods, new TableEvidence(covariance, Totals, df, wald));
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
