using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Analyses.Glm.Families;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Frames.Expressions;
using DistBootstrap.Stats.Frames.Formulas;
using DistBootstrap.Stats.Inference.Fitting;
using DistBootstrap.Stats.Inference.Predictors;
using DistBootstrap.Stats.Inference.Results;
using DistBootstrap.Stats.Inference.Tests;

namespace DistBootstrap.Stats.Analyses.Glm;

/// <summary>Regression: chooses the rows, fits the sample and states the hypotheses.</summary>
internal sealed class GlmAnalysis : Analysis
{
    public static readonly Option<string?> FormulaOption = Option.Text(
        "formula",
        "FORMULA",
        "The model, as in R: 'y ~ x + factor(region)'."
    );

    public static readonly SurveyKind Kind = new("glm", "Fit a regression and test its terms.")
    {
        Options = [FormulaOption, Family.FamilyOption, Family.LinkOption, Hypothesis.Test],
        Example = Example
            .Nhanes.With(FormulaOption, "HI_CHOL ~ factor(race) + agecat + RIAGENDR")
            .With(Family.FamilyOption, "binomial"),
        Methods = ModelTests.Methods,
        Preferred = ModelTests.Preferred,
        Headline = ModelTests.Headline,
        Tables = [CoefficientTable.Instance],
        Opening = result => Words.Plain($"We fitted {result.Title} to {result.N:N0} observations by pseudo-maximum likelihood"),
        Create = request => new GlmAnalysis(request),
        ReadModel = reader => RefitModel.Read(reader, GlmObjective.Read),
    };

    private readonly string text;
    private readonly Formula formula;
    private readonly Family family;
    private readonly Link link;
    private readonly bool testsAreNamed;

    private GlmAnalysis(AnalysisRequest request)
        : base(request)
    {
        text = request.Require(FormulaOption, "'y ~ x + factor(z)'");
        formula = Formula.Parse(text, FormulaOption, request.FileColumns is { } list ? () => OtherColumns(list()) : null);
        family = Family.Named(request.Get(Family.FamilyOption));
        link = family.LinkNamed(request.Get(Family.LinkOption));
        if (formula.Response is null)
        {
            throw new InputException($"{FormulaOption} \"{text}\" has no response.", "Write it as in 'y ~ x'.");
        }

        if (formula.Terms.Any(term => term.Label == formula.Response.ToString()))
        {
            throw new InputException($"{FormulaOption} \"{text}\" has the response on both sides.", "Remove it from the right.");
        }

        if (formula.Response is Call { Function: "cbind" } && family is not Binomial)
        {
            throw new InputException(
                $"{FormulaOption} \"{text}\": {formula.Response} counts successes and failures, which the {family.Name} family does not.",
                $"Use {Family.FamilyOption} binomial, or one response."
            );
        }

        string[] named = Array.ConvertAll(request.Get(Hypothesis.Test), test => test.Trim());
        testsAreNamed = named.Length > 0;
        Hypotheses = [.. (testsAreNamed ? named : formula.OutermostTerms.Select(term => term.Label)).Distinct()];
    }

    public override IReadOnlyList<string> Hypotheses { get; }

    protected override IEnumerable<ColumnUse> ModelColumns =>
        new[] { formula.Response! }
            .Concat(formula.Terms.SelectMany(term => term.Variables).Select(v => formula.Variables[v]))
            .Concat(formula.Offsets)
            .SelectMany(variable => ModelVariable.UsesOf(variable, FormulaOption))
            .Concat(formula.Removed.SelectMany(variable => ModelVariable.UsesOf(variable, FormulaOption)));

    protected override Draft Prepare(Survey survey, int[] domain, Remarks remarks)
    {
        (BoundVariables bound, int[] complete) = BoundVariables.OfCompleteRows(formula, survey.Frame.Take(domain), remarks);
        int[] rows = Array.ConvertAll(complete, row => domain[row]);
        Weighting sample = WeightPipeline.Run(survey, Request.Design, rows, remarks);
        var fit = new GlmFit(formula, family, link, bound, sample, row => survey.Frame.Place(rows[row]));
        Hypothesis[] hypotheses = testsAreNamed
            ? [.. Hypotheses.Select(test => Hypothesis.Parse(test, formula, fit.Columns))]
            : [.. formula.OutermostTerms.Select(term => Hypothesis.Of(term, fit.Columns))];

        using RowSums sums = fit.CreateSums();
        FittedModel fitted = fit.Fit(sums);
        WarnOfLostCoefficients(fit, fitted, remarks);
        NoteCodings(bound, fit.Response, remarks);
        IEnumerable<Hypothesis> testable = hypotheses.Where(hypothesis => IsTestable(hypothesis, fit.Kept, remarks));
        var tests = new ModelTests(fitted, testable.Select(hypothesis => hypothesis.On(fit.Kept)), Plan, sums.Maximiser)
        {
            RatioName = link.RatioName,
        };
        return new Draft($"{text.Trim()} ({family.Name}, {link.Name} link)", sample, tests.Conclude)
        {
            Models = tests.Refits is { } refits ? [RefitShortcuts.Add(refits, fitted, fit.Objective, sums)] : [],
            CoefficientNames = fitted.Names,
        };
    }

    private static void WarnOfLostCoefficients(GlmFit fit, FittedModel fitted, Remarks remarks)
    {
        if (fit.Kept.Length < fit.Columns.Count)
        {
            string aliased = string.Join(", ", fit.Columns.Except(fit.Kept).Select(column => column.Name));
            remarks.Warn($"Dropped as aliased, since earlier columns determine them in the rows used: {aliased}.");
        }

        if (fitted.HasSeparation)
        {
            ModelColumn[] separated = [.. fit.Kept.Where((_, j) => fitted.Separated[j])];
            string terms = Words.List(separated.Select(column => column.Term?.Label).OfType<string>().Distinct());
            remarks.Warn(
                $"There is separation in {terms}: the response is predicted perfectly in some rows, so there is no finite estimate or "
                    + $"standard error for {Words.List(separated.Select(column => column.Name))}. Merge sparse levels, or remove the term."
            );
        }
    }

    private bool IsTestable(Hypothesis hypothesis, ModelColumn[] kept, Remarks remarks)
    {
        if (!hypothesis.Nulls.Any(entry => kept.Contains(entry.Column)))
        {
            Phrase cause = $"{hypothesis.Text} cannot be tested: earlier terms determine all its columns.";
            if (testsAreNamed)
            {
                throw new InputException(
                    cause,
                    $"Remove those from {FormulaOption}, or change {Hypothesis.Test}.",
                    SampleFault.NotEstimable
                );
            }

            remarks.Warn(cause);
            return false;
        }

        Term[] tested = [.. hypothesis.Nulls.Select(entry => entry.Column.Term).OfType<Term>().Distinct()];
        if (formula.Terms.Except(tested).FirstOrDefault(other => tested.Any(term => other.Contains(term.Variables))) is { } outer)
        {
            remarks.Warn(
                $"{hypothesis.Text}: {outer.Label} stays in the model, so this tests the effect only where its other variables are "
                    + $"zero or at their first level."
            );
        }

        return true;
    }

    private void NoteCodings(BoundVariables bound, Response response, Remarks remarks)
    {
        if (formula.Dot is { } columns)
        {
            string[] kept = [.. columns.Except(formula.Removed.OfType<Name>().Select(name => name.Text))];
            remarks.Note($"'.' brings in {(kept is [] ? "no column" : Words.List(kept))}.");
        }

        if (response.Event is not null && bound.Response.Further is [])
        {
            remarks.Note($"The event is {formula.Response} = {response.Event}.");
        }

        foreach (ModelVariable variable in bound.Terms.Values.Where(term => term is { Syntax: Name, Column.IsLabelledFactor: true }))
        {
            remarks.Note(
                $"{variable.Syntax} is a factor, because the file labels its every value. For its codes as numbers write "
                    + $"I({variable.Syntax})."
            );
        }
    }
}
