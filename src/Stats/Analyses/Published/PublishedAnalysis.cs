using DistBootstrap.Stats.Analyses.Contingency;
using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Frames.Expressions;
using DistBootstrap.Stats.Frames.Formulas;
using DistBootstrap.Stats.Inference.Methods;
using DistBootstrap.Stats.Inference.Results;

namespace DistBootstrap.Stats.Analyses.Published;

/// <summary>Tests from a printed table: reads the hypothesis, and hands it to <see cref="PublishedCorrections"/>.</summary>
internal static class PublishedAnalysis
{
    public static readonly Option<string?> Group = Option.Text(
        "group",
        "COLUMN",
        "Test homogeneity across these separate samples, whose proportions each sum to 1."
    );

    public static readonly Option<long[]?> Sizes = new(
        "n",
        "N",
        $"The sample size. With {Group}, each group's, with commas.",
        null,
        (option, texts) =>
            Array.ConvertAll(OptionText.Last(option, texts).Split(','), text => OptionText.Whole(option, [text], 2, 1L << 40))
    );

    public static readonly Option<string?> Null = NullProportions.NullOption(
        "MODEL",
        "A model such as 'a*c + b*c', or one variable's proportions such as 0.2,0.3,0.5."
    );

    public static readonly Option<string[]> Vars = Option.Names(
        "vars",
        "COLUMN",
        "The variable whose proportions are tested, if the table has several."
    );

    public static readonly Method CellDeff = new("cell-deff")
    {
        Credit = "Pearson's statistic divided by the mean cell design effect, as in Rao and Scott (1984)",
    };

    public static readonly Method Fellegi = new("fellegi");

    public static readonly PrintedKind Kind = new("published", "Correct a test from a printed table of proportions and design effects.")
    {
        Options = [Sizes, Null, Group, Vars],
        Identity = [Sizes],
        Example = new Example("examples/nhanes-table.csv", OptionValues.None).With(Sizes, [7846]).With(Null, "race + HI_CHOL"),
        Methods = [Method.RaoScott1, CellDeff, Fellegi, Method.NaivePearson, Method.NaiveLr],
        Preferred = [Method.RaoScott1, CellDeff],
        Tables = [CellTable.Listed],
        Opening = result => Words.Plain($"We tested a published table of proportions and design effects from a sample of {result.N:N0}"),
        Run = Run,
    };

    private static AnalysisResult Run(Frame frame, AnalysisRequest request)
    {
        string[] variables = [.. PublishedTable.VariablesOf(frame).Select(column => column.Name)];
        string? text = request.Get(Null);
        if (request.Get(Group) is { } group)
        {
            if (text is not null)
            {
                throw new InputException($"{Group} tests homogeneity, and takes no {Null}.", "Remove one.");
            }

            string[] others = Array.FindAll(variables, name => !name.Equals(group, StringComparison.OrdinalIgnoreCase));
            return new PublishedCorrections(frame, request, [Tested(request, others, $"{Group}"), group]).Homogeneity();
        }

        if (text is null)
        {
            throw new InputException(
                $"{Kind.Name} has no hypothesis.",
                $"Give {Null} (a model such as 'a + b', or proportions) or {Group} (homogeneity)."
            );
        }

        if (NullProportions.LooksLike(text) || text.Contains('='))
        {
            string tested = Tested(request, variables, "Goodness of fit");
            return new PublishedCorrections(frame, request, [tested]).GoodnessOfFit(NullProportions.Parse(text, Null));
        }

        Formula formula = LoglinearModel.ParseFormula(text, Null);
        if (formula.Variables.FirstOrDefault(variable => variable is not Name) is { } computed)
        {
            throw new InputException($"{Null}: '{computed}' is not a column of the table.", "Use plain names.");
        }

        var model = LoglinearModel.Of(formula, [.. formula.Variables.Select(variable => variable.ToString())]);
        string[] names = [.. formula.Variables.Cast<Name>().Select(name => name.Text)];
        return new PublishedCorrections(frame, request, names).Loglinear(model, text);
    }

    private static string Tested(AnalysisRequest request, string[] candidates, Phrase test) =>
        (request.Get(Vars), candidates) switch
        {
            ([var named], _) => named,
            (_, [var only]) => only,
            _ => throw new InputException($"{test} needs one variable to test.", $"Name it with {Vars}."),
        };
}
