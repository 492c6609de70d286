using DistBootstrap.Stats.Analyses.Contingency;
using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Frames.Expressions;
using DistBootstrap.Stats.Frames.Formulas;
using DistBootstrap.Stats.Inference.Results;
using DistBootstrap.Stats.Inference.Tests;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Analyses.Table;

/// <summary>The table command: goodness of fit for one variable, independence for two.</summary>
internal sealed class TwoWayAnalysis : TableAnalysis
{
    private readonly NullProportions? nullProportions;

    public TwoWayAnalysis(AnalysisRequest request)
        : base(request, "wald", "wald-adjusted")
    {
        string? problem = (request.Vars.Length, request.Null) switch
        {
            (0, _) => "table needs --vars: two variables for independence, or one with --null for goodness of fit.",
            (1, null) =>
                $"--vars {request.Vars[0]} names one variable. Add --null with its proportions, or a second variable as in --vars a,b.",
            (2, not null) => "--null is for the goodness of fit of one variable. Remove it to test independence.",
            (2, _) when request.Vars[0] == request.Vars[1] => $"--vars names {request.Vars[0]} twice. Name two different variables.",
            ( > 2, _) => $"--vars names {request.Vars.Length} variables, and table takes one or two. For more, use the loglinear command.",
            _ => null,
        };
        nullProportions =
            problem is not null ? throw new InputException(problem)
            : request.Null is null ? null
            : NullProportions.Parse(request.Null);
        Variables = Array.ConvertAll(request.Vars, name => new Name(name));
        Hypotheses = [string.Join(", ", request.Vars)];
    }

    public override IReadOnlyList<string> Hypotheses { get; }

    protected override IReadOnlyList<Syntax> Variables { get; }

    protected override PreparedAnalysis Prepare(Survey survey, int[] rows, ModelVariable[] variables, AnalysisResult outline)
    {
        var sample = Sample.Of(survey, Request.Design, rows, outline.Warnings);
        (CrossTable table, TableFits fits, TableTest test) = OneOrTwoWay(variables, nullProportions, sample, rows.Length, outline.Warnings);
        string title = nullProportions is null
            ? $"Independence of {Words.List(table.Variables)}"
            : $"Goodness of fit of {table.Variables[0]}";
        return test.Prepare(outline with { Title = title }, (methods, evidence) => AddWald(methods, evidence, table, fits));
    }

    // Y = N_ij − N_i+ N_+j / N without the first row and column, by the delta method on the totals.
    private static double? ResidualTotalsForm(CrossTable table, TableFits fits, ReplicateResults replicates, int df)
    {
        (Margin rows, Margin columns) = (table.Shape.MarginOf(1), table.Shape.MarginOf(2));
        (double[] rowShares, double[] columnShares) = (rows.Total(table.Proportions), columns.Total(table.Proportions));
        int[] inner = [.. Enumerable.Range(0, table.Shape.Cells).Where(cell => rows.CellOf[cell] > 0 && columns.CellOf[cell] > 0)];
        double total = Vectors.Sum(table.Totals);
        return replicates
            .Covariance(TableModel.ProportionsAt, table.Totals, replicate => replicates.Of(replicate, TableModel.TotalAt, 1)[0])
            ?.Map(df, change =>
            {
                (double[] byRow, double[] byColumn, double whole) = (rows.Total(change), columns.Total(change), Vectors.Sum(change));
                return Array.ConvertAll(inner, cell =>
                    change[cell]
                    + (fits.SmallerFit[cell] * whole)
                    - (byRow[rows.CellOf[cell]] * columnShares[columns.CellOf[cell]])
                    - (rowShares[rows.CellOf[cell]] * byColumn[columns.CellOf[cell]])
                );
            })
            .InverseForm(Array.ConvertAll(inner, cell => total * (table.Proportions[cell] - fits.SmallerFit[cell])));
    }

    private void AddWald(MethodList methods, TableEvidence evidence, CrossTable table, TableFits fits)
    {
        (int u, double nu) = (evidence.Df, table.Sample.Replication.Df);
        if (!Request.Wants("wald") && !Request.Wants("wald-adjusted"))
        {
            return;
        }

        double? form =
            u > nu || evidence.Covariance is null ? null
            : nullProportions is null ? ResidualTotalsForm(table, fits, evidence.Replicates, u)
            : evidence.Covariance.Map(u, factor => factor[1..]).InverseForm(Vectors.Minus(table.Proportions, fits.SmallerFit)[1..]);
        if (form is { } q)
        {
            methods.AddF("wald", q / u, u, nu);
            methods.AddF("wald-adjusted", q * (nu - u + 1) / (u * nu), u, nu - u + 1);
        }
        else
        {
            methods.Omit(
                u > nu ? Words.Plain($"the test has {u} degrees of freedom and the design only {nu}") : "the covariance is singular",
                "wald",
                "wald-adjusted"
            );
        }
    }
}
