using DistBootstrap.Stats.Analyses.Contingency;
using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Frames.Expressions;
using DistBootstrap.Stats.Frames.Formulas;
using DistBootstrap.Stats.Inference.Results;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Analyses.Homogeneity;

/// <summary>The homogeneity command: unweighted counts in clusters, compared between groups or with given proportions.</summary>
internal sealed class HomogeneityAnalysis : TableAnalysis
{
    private readonly NullProportions? nullProportions;

    public HomogeneityAnalysis(AnalysisRequest request)
        : base(request, ClusteredCounts.Methods)
    {
        string? problem = request switch
        {
            { Response: null } => "homogeneity needs --response, the variable whose proportions are compared.",
            { Design.Cluster: [] } => "homogeneity needs --cluster, the column that identifies each cluster.",
            { Group: null, Null: null } => "homogeneity needs --group to compare groups, or --null to test one group's proportions.",
            { Group: not null, Null: not null } => "--null tests one group. Remove --group, and choose the group with --where.",
            _ when request.Group == request.Response => "--group and --response name the same column. Name two.",
            _ => null,
        };
        nullProportions =
            problem is not null ? throw new InputException(problem)
            : request.Null is null ? null
            : NullProportions.Parse(request.Null);
        string[] names = [.. new[] { request.Response, request.Group }.OfType<string>()];
        Variables = Array.ConvertAll(names, name => new Name(name));
        Hypotheses = [string.Join(", ", names)];
    }

    public override IReadOnlyList<string> Hypotheses { get; }

    public override IEnumerable<string> CategoryColumns => base.ModelColumns;

    protected override IReadOnlyList<Syntax> Variables { get; }

    protected override IEnumerable<string> ModelColumns =>
        Request.Count is null ? base.ModelColumns : base.ModelColumns.Append(Request.Count);

    protected override PreparedAnalysis Prepare(Survey survey, int[] rows, ModelVariable[] variables, AnalysisResult outline)
    {
        RequireCounts(survey.Frame, rows);

        // Each group is its own sample of clusters, so the groups are the bootstrap's strata. A count of zero needs no warning.
        DesignRequest design = Request.Design with
        {
            Weight = Request.Count,
            Strata = Request.Group is null ? [] : [Request.Group],
            Lonely = LonelyRule.Certainty,
        };
        var sample = Sample.Of(survey, design, rows, []);
        long size = (long)Vectors.Sum(sample.Weights);
        (CrossTable table, _, TableTest test) = OneOrTwoWay(
            variables,
            nullProportions,
            sample,
            size,
            outline.Warnings,
            $"{Request.Response} has the same proportions in each {Request.Group}"
        );
        var counts = new ClusteredCounts(table, nullProportions?.Values);
        if (
            Request.Group is not null
            && Request.Design.Cluster is [var id]
            && Categories.Of(survey.Frame[id].Values).Count < sample.Replication.Source.Count
        )
        {
            outline.Notes.Add(
                $"A value of {id} that recurs in another {Request.Group} is taken as a different cluster. If clusters span groups, use the table command."
            );
        }

        outline = outline with
        {
            Title = Request.Group is null
                ? $"Goodness of fit of {Request.Response} in clusters"
                : $"Homogeneity of {Request.Response} across {Request.Group}",
            Rows = outline.Rows with { Used = size },
            Groups = counts.Summaries,
        };
        return test.Prepare(outline, (methods, evidence) => counts.AddMethods(methods, evidence.Df));
    }

    private void RequireCounts(Frame frame, int[] rows)
    {
        double[] counts = Request.Count is null ? [] : Sample.Numbers(frame, Request.Count, "--count");
        if (
            counts.Length > 0
            && Array.FindIndex(rows, row => !(counts[row] is >= 0 and < 1e12 && double.IsInteger(counts[row]))) is >= 0 and var bad
        )
        {
            throw new InputException(
                $"{frame.Place(rows[bad])}: {Request.Count} is {frame[Request.Count!].Code(counts[rows[bad]])}, which is not a count. "
                    + "Give whole numbers from zero; for weighted data use the table command."
            )
            {
                Fault = SampleFault.InvalidValue,
            };
        }
    }
}
