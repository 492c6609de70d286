using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Inference.Jobs;
using DistBootstrap.Stats.Inference.Results;
using DistBootstrap.Stats.Inference.Tests;
using DistBootstrap.Stats.Numerics.Distributions;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Analyses.Contingency;

/// <summary>What the methods that belong to one command are computed from.</summary>
internal sealed record TableEvidence(ReplicateResults Replicates, Spread? Covariance, int Df, double? LoglinearWald);

/// <summary>The naive, Rao-Scott and bootstrap tests that every kind of table shares.</summary>
internal sealed class TableTest(CrossTable table, TableFits fits, AnalysisRequest request, string hypothesis, string statement)
{
    public static readonly string[] SharedMethods =
    [
        "bootstrap-lr-f",
        "bootstrap-lr",
        "bootstrap-pearson-f",
        "bootstrap-pearson",
        "rao-scott-f",
        "rao-scott-2",
        "rao-scott-1",
        "naive-pearson",
        "naive-lr",
    ];

    public PreparedAnalysis Prepare(AnalysisResult outline, Action<MethodList, TableEvidence> addOwnMethods)
    {
        int df = fits.Df();
        if (df <= 0)
        {
            throw new InputException(
                $"{hypothesis}: empty cells leave no degrees of freedom to test. Merge sparse categories, or test a smaller model."
            )
            {
                Fault = SampleFault.NotEstimable,
            };
        }

        int empty = table.Proportions.Count(cell => cell == 0);
        int unfitted = fits.SmallerFit.Count(cell => cell == 0);
        if (empty > 0)
        {
            outline.Warnings.Add(
                $"{empty} of the {table.Shape.Cells} cells {(empty == 1 ? "is" : "are")} empty. No replicate can vary an empty cell, so tests of sparse tables are rough."
                    + (unfitted > 0 ? $" The null model fits {unfitted} at zero, and the degrees of freedom allow for that." : "")
            );
        }

        var model = new TableModel(fits, table.Map(), table.Size, request.WantsCovariance);
        var job = new ReplicateJob(table.Sample.Replication.Source, request.WantsReplicates ? table.Sample.Replication.Count : 0, model);
        return new PreparedAnalysis(job, values =>
        {
            List<string> warnings = [.. outline.Warnings];
            var replicates = new ReplicateResults(values, (int)job.Units, model.Width, table.Sample.Replication, warnings);
            Spread? covariance = model.KeepsProportions ? replicates.Covariance(TableModel.ProportionsAt, table.Proportions) : null;
            TestResult test = Test(replicates, covariance, df, new MethodList(request, hypothesis, warnings), addOwnMethods);
            return outline with
            {
                Tests = [test],
                Warnings = warnings,
                Replicates = replicates.Summary,
                Table = request.Extras.HasFlag(Extras.Estimates) ? Summarise(covariance) : null,
            };
        });
    }

    private TestResult Test(
        ReplicateResults replicates,
        Spread? covariance,
        int df,
        MethodList methods,
        Action<MethodList, TableEvidence> addOwnMethods
    )
    {
        (double pearson, double ratio) = fits.Statistics(table.Size);
        (double[]? effects, double? wald) = covariance is null
            ? (null, null)
            : TableGeometry.DesignEffects(fits, covariance, df, table.Size);
        (double sum, double designDf) = (effects?.Sum() ?? 0, table.Sample.Replication.Df);
        double? d = sum > MethodList.NoVariance ? Tails.EffectiveDf(effects!) : null;
        methods.AddBootstrap("bootstrap-lr", ratio, replicates.Distribution(TableModel.RatioAt), d * designDf);
        methods.AddBootstrap("bootstrap-pearson", pearson, replicates.Distribution(TableModel.PearsonAt), d * designDf);
        if (d is { } effective)
        {
            methods.AddF("rao-scott-f", pearson / sum, effective, effective * designDf);
            methods.AddChiSquared("rao-scott-2", pearson * effective / sum, effective);
            methods.AddChiSquared("rao-scott-1", pearson * df / sum, df);
        }
        else
        {
            methods.Omit("the replicates give no variance", "rao-scott-f", "rao-scott-2", "rao-scott-1");
        }

        addOwnMethods(methods, new TableEvidence(replicates, d is null ? null : covariance, df, d is null ? null : wald));
        methods.AddChiSquared("naive-pearson", pearson, df);
        methods.AddChiSquared("naive-lr", ratio, df);
        return new TestResult(hypothesis, statement, df, methods.Results)
        {
            DesignEffects = d is null ? null : effects,

            // Rao and Scott, section 2.5.
            NaiveLevel =
                d is { } shape && request.Extras.HasFlag(Extras.Estimates)
                    ? Tails.ChiSquared(Tails.Critical(x => Tails.ChiSquared(x, df), request.Alpha) * shape / sum, shape)
                    : null,
        };
    }

    private TableSummary Summarise(Spread? covariance)
    {
        TableShape shape = table.Shape;
        Spread? residuals = covariance is null ? null : new TableGeometry(fits, fits.SmallerFit).Residuals(covariance);
        Cell WithFit(Cell cell, int t) =>
            cell with
            {
                Expected = fits.SmallerFit[t],
                Residual =
                    residuals?.Variance(t) is { } variance && variance * table.Size > 1e-12 * fits.SmallerFit[t]
                        ? (cell.Proportion - fits.SmallerFit[t]) / Math.Sqrt(variance)
                        : null,
            };
        IEnumerable<int> sets = Enumerable
            .Range(1, shape.AllVariables - 1)
            .Where(set => request.Extras.HasFlag(Extras.EveryMargin) || int.IsPow2(set) || fits.Smaller.Contains(set))
            .OrderBy(int.PopCount);
        return new TableSummary(
            table.Variables,
            table.Levels,
            [.. Cells(shape.AllVariables, covariance).Select(WithFit)],
            [.. sets.SelectMany(set => Cells(set, covariance))]
        );
    }

    private IEnumerable<Cell> Cells(int set, Spread? covariance)
    {
        Margin margin = table.Shape.MarginOf(set);
        Spread? collapsed = covariance?.Map(margin.Count, margin.Total);
        return margin
            .Total(table.Proportions)
            .Select(
                (p, k) =>
                    new Cell(
                        table.Shape.Describe(Array.IndexOf(margin.CellOf, k), set, table.Levels),
                        p,
                        collapsed is null ? null : Math.Sqrt(collapsed.Variance(k)),
                        p is > 0 and < 1 ? collapsed?.Variance(k) * table.Size / (p * (1 - p)) : null
                    )
            );
    }
}
