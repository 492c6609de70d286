using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Frames.Expressions;
using DistBootstrap.Stats.Frames.Formulas;
using DistBootstrap.Stats.Inference.Results;

namespace DistBootstrap.Stats.Analyses.Contingency;

/// <summary>What the commands on tables share: choosing the rows.</summary>
internal abstract class TableAnalysis(AnalysisRequest request, params string[] ownMethods)
    : Analysis(request, [.. TableTest.SharedMethods, .. ownMethods])
{
    protected abstract IReadOnlyList<Syntax> Variables { get; }

    protected override IEnumerable<string> ModelColumns => Variables.SelectMany(ModelVariable.ColumnsOf);

    protected sealed override PreparedAnalysis Prepare(Survey survey, int[] domain)
    {
        Frame frame = survey.Frame.Take(domain);
        ModelVariable[] variables = [.. Variables.Select(variable => ModelVariable.Bind(variable, frame))];
        int[] rows = CompleteRows(frame.Rows, Array.ConvertAll(variables, variable => variable.Column));
        var counts = new RowCounts(rows.Length, survey.Frame.Rows, survey.Frame.Rows - domain.Length, domain.Length - rows.Length);
        return Prepare(
            survey,
            Array.ConvertAll(rows, row => domain[row]),
            rows.Length == frame.Rows
                ? variables
                : Array.ConvertAll(variables, variable => variable with { Column = variable.Column.Take(rows) }),
            new AnalysisResult(Request.Command, "", Request.Alpha, counts, [], [])
        );
    }

    protected abstract PreparedAnalysis Prepare(Survey survey, int[] rows, ModelVariable[] variables, AnalysisResult outline);

    /// <summary>Goodness of fit for one variable and null proportions, or else independence of two.</summary>
    protected (CrossTable Table, TableFits Fits, TableTest Test) OneOrTwoWay(
        ModelVariable[] variables,
        NullProportions? nullProportions,
        Sample sample,
        long size,
        List<string> warnings,
        string? statement = null
    )
    {
        var table = new CrossTable(variables, sample, size, warnings, nullProportions?.Categories(variables[0], warnings));
        TableFits fits = nullProportions is null
            ? TableFits.Independence(table.Shape, table.Proportions)
            : TableFits.GoodnessOfFit(table.Shape, table.Proportions, nullProportions.Values);
        statement = nullProportions?.Statement(table.Variables[0], table.Levels[0])
            ?? statement
            ?? $"{table.Variables[0]} is independent of {table.Variables[1]}";
        return (table, fits, new TableTest(table, fits, Request, Hypotheses[0], statement));
    }
}
