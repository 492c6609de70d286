using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Analyses.Glm.Families;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Frames.Expressions;
using DistBootstrap.Stats.Frames.Formulas;
using DistBootstrap.Stats.Inference.Fitting;
using DistBootstrap.Stats.Inference.Jobs;
using DistBootstrap.Stats.Inference.Predictors;
using DistBootstrap.Stats.Inference.Results;
using DistBootstrap.Stats.Inference.Tests;

namespace DistBootstrap.Stats.Analyses.Glm;

/// <summary>The glm command: chooses the rows, fits the sample and states the hypotheses.</summary>
internal sealed class RegressionAnalysis : Analysis
{
    public static readonly string[] AllMethods =
    [
        "bootstrap-lr-f",
        "bootstrap-lr",
        "bootstrap-score-f",
        "bootstrap-score",
        "rao-scott-lr",
        "wald",
        "naive-lr",
        "naive-score",
    ];

    private readonly Formula formula;
    private readonly Family family;

    public RegressionAnalysis(AnalysisRequest request)
        : base(request, AllMethods)
    {
        formula = Formula.Parse(
            request.Formula ?? throw new InputException("glm needs --formula, as in --formula 'y ~ x + factor(z)'."),
            "--formula"
        );
        family = Family.Parse(request.Family, request.Link);
        string? problem =
            formula.Response is null ? "has no response. Write it as in 'y ~ x'."
            : formula.Terms.Any(term => term.Label == formula.Response.ToString())
                ? "has the response on both sides. Remove it from the right."
            : null;
        if (problem is not null)
        {
            throw new InputException($"--formula \"{request.Formula}\" {problem}");
        }

        Hypotheses =
        [
            .. (
                request.Tests.Length > 0 ? request.Tests.Select(test => test.Trim()) : formula.OutermostTerms.Select(term => term.Label)
            ).Distinct(),
        ];
    }

    public override IReadOnlyList<string> Hypotheses { get; }

    public override IEnumerable<string> CategoryColumns =>
        formula
            .Variables.Where(variable => variable is Call { Function: "factor" or "as.factor" or "relevel" })
            .SelectMany(ModelVariable.ColumnsOf);

    protected override IEnumerable<string> ModelColumns =>
        new[] { formula.Response! }
            .Concat(formula.Terms.SelectMany(term => term.Variables).Select(v => formula.Variables[v]))
            .Concat(formula.Offsets)
            .SelectMany(ModelVariable.ColumnsOf);

    protected override PreparedAnalysis Prepare(Survey survey, int[] domain)
    {
        Frame frame = survey.Frame.Take(domain);
        var bound = BoundVariables.Of(formula, frame);
        int[] complete = CompleteRows(frame.Rows, [.. bound.All.Select(variable => KeepUndefined(variable, frame))]);
        bound = complete.Length == frame.Rows ? bound : bound.Take(complete);
        string Place(int row) => frame.Place(complete[row]);
        RefuseUndefined(bound, Place);

        List<string> warnings = [];
        var sample = Sample.Of(survey, Request.Design, Array.ConvertAll(complete, row => domain[row]), warnings);
        var data = new RegressionData(formula, family, bound, sample, Place);
        Hypothesis[] hypotheses =
            Request.Tests.Length > 0
                ? [.. Hypotheses.Select(text => Hypothesis.Parse(text, formula, data.Columns))]
                : [.. formula.OutermostTerms.Select(term => Hypothesis.Of(term, data.Columns))];
        using var fit = new SampleFit(data, family);
        WarnOfLostCoefficients(fit, warnings);
        RegressionTest[] tests = [.. hypotheses.Where(h => IsTestable(h, fit, warnings)).Select(h => new RegressionTest(h, fit, Request))];
        bool refitsRestricted =
            sample.Replication.Type.MimicsSampling && Request.WantsAny(m => m.StartsWith("bootstrap", StringComparison.Ordinal));
        var model = RegressionModel.Of(
            fit,
            refitsRestricted ? [.. tests.Select(test => test.Profile.Restriction)] : [],
            Request.Wants("bootstrap-score") || Request.Wants("bootstrap-score-f")
        );
        var job = new ReplicateJob(sample.Replication.Source, Request.WantsReplicates ? sample.Replication.Count : 0, model);
        var rows = new RowCounts(complete.Length, survey.Frame.Rows, survey.Frame.Rows - domain.Length, domain.Length - complete.Length);
        var outline = new AnalysisResult(
            "glm",
            $"{Request.Formula!.Trim()} ({family.Name}, {family.Link} link)",
            Request.Alpha,
            rows,
            [],
            warnings
        )
        {
            Notes = [.. Notes(bound, data)],
        };
        return new PreparedAnalysis(job, values =>
            new RegressionSummary(fit, model, Request, values, (int)job.Units, outline).Finish(tests)
        )
        {
            CoefficientNames = Array.ConvertAll(fit.Working.Kept, column => column.Name),
        };
    }

    // log(−1) is NaN like a missing value, but dropping its row would be silent. It stays, as infinity, to be refused by name.
    private static Column KeepUndefined(ModelVariable variable, Frame frame)
    {
        double[] values = variable.Column.Values;
        if (variable.Syntax is not Name)
        {
            double[][] inputs = [.. ModelVariable.ColumnsOf(variable.Syntax).Select(name => frame[name].Values)];
            for (int row = 0; row < values.Length; row++)
            {
                int at = row;
                if (double.IsNaN(values[row]) && !Array.Exists(inputs, input => double.IsNaN(input[at])))
                {
                    values[row] = double.PositiveInfinity;
                }
            }
        }

        return variable.Column;
    }

    private static void RefuseUndefined(BoundVariables bound, Func<int, string> place)
    {
        foreach (ModelVariable variable in bound.All)
        {
            if (Array.FindIndex(variable.Column.Values, value => Math.Abs(value) > 1e50) is >= 0 and var row)
            {
                throw new InputException(
                    $"{place(row)}: {variable.Syntax} is undefined, infinite or beyond ±1e50. "
                        + "Change the term, leave such rows out with --where, or declare a missing code with --missing."
                )
                {
                    Fault = SampleFault.InvalidValue,
                };
            }
        }
    }

    private static void WarnOfLostCoefficients(SampleFit fit, List<string> warnings)
    {
        if (fit.Size < fit.Data.Columns.Count)
        {
            warnings.Add(
                $"Dropped as aliased, since earlier columns determine them in the rows used: {string.Join(", ", fit.Data.Columns.Except(fit.Working.Kept).Select(c => c.Name))}."
            );
        }

        ModelColumn[] separated = [.. fit.Working.Kept.Where((_, j) => fit.Separated[j])];
        if (separated.Length > 0)
        {
            string terms = Words.List(separated.Select(column => column.Term?.Label).OfType<string>().Distinct());
            warnings.Add(
                $"There is separation in {terms}: the response is predicted perfectly in some rows, so there is no finite estimate or "
                    + $"standard error for {Words.List(separated.Select(column => column.Name))}. Merge sparse levels, or remove the term."
            );
        }
    }

    private bool IsTestable(Hypothesis hypothesis, SampleFit fit, List<string> warnings)
    {
        if (!hypothesis.Nulls.Any(entry => fit.Working.Kept.Contains(entry.Column)))
        {
            string problem = $"{hypothesis.Text} cannot be tested: earlier terms determine all its columns.";
            warnings.Add(
                Request.Tests.Length == 0
                    ? problem
                    : throw new InputException($"{problem} Remove those from --formula, or change --test.")
                    {
                        Fault = SampleFault.NotEstimable,
                    }
            );
            return false;
        }

        Term[] tested = [.. hypothesis.Nulls.Select(entry => entry.Column.Term).OfType<Term>().Distinct()];
        if (formula.Terms.Except(tested).FirstOrDefault(other => tested.Any(term => other.Contains(term.Variables))) is { } outer)
        {
            warnings.Add(
                $"{hypothesis.Text}: {outer.Label} stays in the model, so this tests the effect only where its other variables are zero or at their first level."
            );
        }

        return true;
    }

    private IEnumerable<string> Notes(BoundVariables bound, RegressionData data)
    {
        if (data.Event is not null)
        {
            yield return $"The event is {formula.Response} = {data.Event}.";
        }

        foreach (
            ModelVariable variable in bound.Terms.Values.Where(variable => variable is { Syntax: Name, Column.IsLabelledFactor: true })
        )
        {
            yield return $"{variable.Syntax} is a factor, because the file labels its every value. For its codes as numbers write I({variable.Syntax}).";
        }
    }
}
