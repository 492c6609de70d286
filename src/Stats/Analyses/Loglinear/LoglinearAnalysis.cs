using DistBootstrap.Stats.Analyses.Contingency;
using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Frames.Expressions;
using DistBootstrap.Stats.Frames.Formulas;
using DistBootstrap.Stats.Inference.Results;

namespace DistBootstrap.Stats.Analyses.Loglinear;

/// <summary>The loglinear command: a hierarchical model against the saturated one or a larger one.</summary>
internal sealed class LoglinearAnalysis : TableAnalysis
{
    private readonly string[] names;
    private readonly LoglinearModel smaller;
    private readonly LoglinearModel larger;
    private readonly List<string> notes = [];

    public LoglinearAnalysis(AnalysisRequest request)
        : base(request, "wald-loglinear")
    {
        Formula nullModel = LoglinearModel.ParseFormula(
            request.Null ?? throw new InputException("loglinear needs --null, as in --null 'a*c + b*c'."),
            "--null"
        );
        Formula? against = request.Against?.Trim() is null or "saturated"
            ? null
            : LoglinearModel.ParseFormula(request.Against!, "--against");
        Variables =
        [
            .. new[] { nullModel, against }
                .OfType<Formula>()
                .SelectMany(f => f.Terms.SelectMany(term => term.Variables).Order().Select(v => f.Variables[v]))
                .DistinctBy(variable => variable.ToString()),
        ];
        names = [.. Variables.Select(variable => variable.ToString())];

        // Every variable has two levels or more.
        TableShape.Within(names, [.. names.Select(_ => 2)]);
        smaller = Hierarchical(nullModel, "--null");
        larger = against is null ? new LoglinearModel([(1 << names.Length) - 1]) : Hierarchical(against, "--against");
        if (smaller.Generators.Where(term => !larger.Contains(term)).Select(Label).ToArray() is [_, ..] outside)
        {
            throw new InputException(
                $"The models are not nested: --null \"{request.Null}\" has {Words.List(outside)}, which --against \"{request.Against}\" lacks. "
                    + "Add that to --against, or swap the two."
            );
        }

        if (Array.TrueForAll(larger.Generators, smaller.Contains))
        {
            throw new InputException(
                $"--null \"{request.Null}\" is {(against is null ? "the saturated model" : "the same model as --against")}, so there is nothing to test. "
                    + "Leave a term out of --null."
            );
        }

        Hypotheses = [request.Null.Trim()];
    }

    public override IReadOnlyList<string> Hypotheses { get; }

    protected override IReadOnlyList<Syntax> Variables { get; }

    protected override PreparedAnalysis Prepare(Survey survey, int[] rows, ModelVariable[] variables, AnalysisResult outline)
    {
        var table = new CrossTable(variables, Sample.Of(survey, Request.Design, rows, outline.Warnings), rows.Length, outline.Warnings);
        var fits = TableFits.Of(table.Shape, table.Proportions, smaller, larger);
        string title = $"Loglinear model {smaller.Spell(names)} against {(fits.IsSaturated ? "the saturated model" : larger.Spell(names))}";
        var test = new TableTest(table, fits, Request, Hypotheses[0], smaller.Statement(larger, names));
        return test.Prepare(outline with { Title = title, Notes = notes }, (methods, evidence) =>
        {
            if (evidence.LoglinearWald is { } wald && evidence.Df <= table.Sample.Replication.Df)
            {
                methods.AddChiSquared("wald-loglinear", wald, evidence.Df);
            }
            else
            {
                methods.Omit(
                    "the larger model fits a cell at zero, or the design has too few degrees of freedom for its covariance",
                    "wald-loglinear"
                );
            }
        });
    }

    private LoglinearModel Hierarchical(Formula formula, string origin)
    {
        var model = LoglinearModel.Of(formula, names);
        if (model.Terms.Count() - 1 > formula.Terms.Count)
        {
            notes.Add($"{origin} is read as the hierarchical model {model.Spell(names)}: a term brings in all those below it.");
        }

        return model;
    }

    private string Label(int term) => string.Join(':', LoglinearModel.Members(term, names));
}
