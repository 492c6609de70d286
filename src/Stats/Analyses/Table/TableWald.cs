using DistBootstrap.Stats.Analyses.Contingency;
using DistBootstrap.Stats.Inference.Methods;
using DistBootstrap.Stats.Inference.Results;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Analyses.Table;

/// <summary>The Wald tests of a one-way or two-way table.</summary>
internal sealed class TableWald(CrossTable table, TableFits fits)
{
    public void AddMethods(MethodList methods, TableEvidence evidence)
    {
        (int u, double nu) = (evidence.Df, table.Sample.Replication.Df);
        if (!methods.Wants(Method.Wald) && !methods.Wants(Method.WaldAdjusted))
        {
            return;
        }

        if (u > nu)
        {
            methods.Omit($"the test has {u} degrees of freedom and the design only {nu}", Method.Wald, Method.WaldAdjusted);
        }
        else if (Form(evidence) is { } q)
        {
            methods.AddF(Method.Wald, q / u, u, nu);
            methods.AddF(Method.WaldAdjusted, q * (nu - u + 1) / (u * nu), u, nu - u + 1);
        }
        else
        {
            methods.Omit("the covariance is singular", Method.Wald, Method.WaldAdjusted);
        }
    }

    private double? Form(TableEvidence evidence)
    {
        if (evidence.Proportions is not { } covariance)
        {
            return null;
        }

        return fits.Kind == TableKind.GoodnessOfFit
            ? covariance.Map(evidence.Df, factor => factor[1..]).InverseForm(Vectors.Minus(table.Proportions, fits.SmallerFit)[1..])
            : ResidualTotalsForm(evidence.Totals());
    }

    // Y = N_ij − N_i+ N_+j / N without the first row and column, by the delta method on the totals.
    private double? ResidualTotalsForm(Spread? totals)
    {
        (Margin rows, Margin columns) = (table.Shape.MarginOf(1), table.Shape.MarginOf(2));
        (double[] rowShares, double[] columnShares) = (rows.Total(table.Proportions), columns.Total(table.Proportions));
        int[] inner = [.. Enumerable.Range(0, table.Shape.Cells).Where(cell => rows.CellOf[cell] > 0 && columns.CellOf[cell] > 0)];
        double[] ChangeOfResiduals(double[] change)
        {
            (double[] byRow, double[] byColumn, double whole) = (rows.Total(change), columns.Total(change), Vectors.Sum(change));
            return Array.ConvertAll(inner, cell =>
                change[cell]
                + (fits.SmallerFit[cell] * whole)
                - (byRow[rows.CellOf[cell]] * columnShares[columns.CellOf[cell]])
                - (rowShares[rows.CellOf[cell]] * byColumn[columns.CellOf[cell]])
            );
        }

        double total = Vectors.Sum(table.Totals);
        return totals
            ?.Map(inner.Length, ChangeOfResiduals)
            .InverseForm(Array.ConvertAll(inner, cell => total * (table.Proportions[cell] - fits.SmallerFit[cell])));
    }
}
