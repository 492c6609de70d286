using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Designs.Units;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Frames.Formulas;

namespace DistBootstrap.Stats.Analyses.Estimate;

/// <summary>The combinations of some variables that occur in the rows used. With no variable there is one, which has no name.</summary>
internal sealed class Domains
{
    private readonly int[] ofRow;
    private readonly List<Coverage> coverages = [];

    public Domains(ModelVariable[] variables, Sums sums)
    {
        Sums = sums;
        (string[] Names, int[] Codes)[] levels = Array.ConvertAll(variables, variable => variable.Levels());
        Categories all = levels.Aggregate(
            new Categories([0], new int[sums.Sample.Rows]),
            (outer, inner) => outer.Cross(new Categories(new double[inner.Names.Length], inner.Codes))
        );
        ofRow = all.Codes;
        Names = levels is []
            ? [null]
            : [.. all.FirstRows().Select(row => string.Join(", ", levels.Select(own => own.Names[own.Codes[row]])))];
    }

    public Sums Sums { get; }

    public string?[] Names { get; }

    /// <summary>The rows that have some variables. Statistics that have the same rows share one.</summary>
    public Coverage Having(ModelVariable[] variables)
    {
        int[] own = [.. ofRow];
        foreach (double[] values in variables.Select(variable => variable.Column.Values))
        {
            for (int row = 0; row < own.Length; row++)
            {
                own[row] = double.IsNaN(values[row]) ? -1 : own[row];
            }
        }

        if (coverages.Find(known => known.DomainOfRow.AsSpan().SequenceEqual(own)) is not { } coverage)
        {
            coverages.Add(coverage = new Coverage(Sums, own, Names));
        }

        return coverage;
    }
}

/// <summary>The rows of a statistic, by domain.</summary>
internal sealed class Coverage
{
    public Coverage(Sums sums, int[] domainOfRow, string?[] names)
    {
        (Sums, DomainOfRow, Names) = (sums, domainOfRow, names);
        Weights = sums.Add(domainOfRow, names.Length, null);
        Counts = Count(domainOfRow, names.Length);
        Df = [.. Sample.DfBy(domainOfRow, names.Length).Zip(Counts, (df, n) => Math.Min(df, Math.Max(0, n - 1)))];
    }

    public Sums Sums { get; }

    public Weighting Sample => Sums.Sample;

    /// <summary>−1 for a row that lacks a variable.</summary>
    public int[] DomainOfRow { get; }

    public string?[] Names { get; }

    public SumBlock Weights { get; }

    /// <summary>Each domain's rows with a positive weight.</summary>
    public int[] Counts { get; }

    /// <summary>Each domain's own degrees of freedom.</summary>
    public double[] Df { get; }

    /// <summary>The rows with a positive weight in each of some groups.</summary>
    public int[] Count(int[] groupOfRow, int groups)
    {
        (int[] counts, double[] weights) = (new int[groups], Sample.Weights);
        for (int row = 0; row < groupOfRow.Length; row++)
        {
            if (groupOfRow[row] >= 0 && weights[row] > 0)
            {
                counts[groupOfRow[row]]++;
            }
        }

        return counts;
    }

    /// <summary>The variance of totals over these rows alone. Its values are indexed by the rows of the whole sample.</summary>
    public TotalVariance Variance(Parallelism parallelism)
    {
        int[] rows = [.. Enumerable.Range(0, DomainOfRow.Length).Where(row => DomainOfRow[row] >= 0)];
        Weighting own = Sample.Take(rows);
        own = own with { Replication = own.Replication with { Df = own.DfBy(new int[rows.Length], 1)[0] } };
        return TotalVariance.Of(own, rows, DomainOfRow.Length, parallelism);
    }
}
