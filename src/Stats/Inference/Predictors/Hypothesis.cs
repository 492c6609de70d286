using System.Globalization;
using DistBootstrap.Stats.Frames.Expressions;
using DistBootstrap.Stats.Frames.Formulas;
using DistBootstrap.Stats.Inference.Fitting;

namespace DistBootstrap.Stats.Inference.Predictors;

/// <summary>θ₂ = θ₂⁰: some of a model's columns, each with its value under the null.</summary>
internal sealed record Hypothesis(string Text, IReadOnlyList<(ModelColumn Column, double Value)> Nulls)
{
    public static readonly Option<string[]> Test = new(
        "test",
        "HYPOTHESIS",
        "'x', 'a + b', 'a:b', 'x = 0.5' or 'x = 1, z = 0' (every term that no other contains).",
        [],
        (_, texts) => texts
    )
    {
        Repeats = true,
    };

    public static Hypothesis Of(Term term, IReadOnlyList<ModelColumn> columns) =>
        new(term.Label, [.. columns.Where(column => column.Term == term).Select(column => (column, 0.0))]);

    /// <summary>Reads terms or coefficients, joined by + or commas, each with an optional "= value".</summary>
    public static Hypothesis Parse(string text, Formula formula, IReadOnlyList<ModelColumn> columns)
    {
        List<(ModelColumn Column, double Value)> nulls = [];
        (string rest, bool sums, bool hasValues) = (text.Trim(), false, false);
        while (true)
        {
            (ModelColumn[] named, rest) = Subject(rest, text, formula, columns);
            double value = 0;
            if (rest.StartsWith('='))
            {
                int end = rest.IndexOf(',') is >= 0 and var comma ? comma : rest.Length;
                string number = rest[..end].TrimStart('=').Trim().Replace('−', '-');
                (rest, hasValues) = (rest[end..], true);
                if (!double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out value) || !(Math.Abs(value) < 1e100))
                {
                    throw Mistake(text, $"'{number}' is not a number.", "Write each null value as in 'x = 0.5, z = 0'.");
                }

                if (value != 0 && named.Length > 1)
                {
                    throw Mistake(
                        text,
                        $"that term has {named.Length} coefficients.",
                        $"Give a value to each by name: {Words.List(named.Select(c => c.Name))}."
                    );
                }
            }

            nulls.AddRange(named.Select(column => (column, value)));
            if (rest.Length == 0)
            {
                break;
            }

            sums |= rest[0] == '+';
            rest = rest[1..].TrimStart();
        }

        nulls = [.. nulls.Distinct()];
        if (sums && hasValues)
        {
            throw Mistake(text, "a sum of coefficients cannot be tested.", "For a joint test give each its value, as in 'a = 0, b = 1'.");
        }

        return nulls.DistinctBy(entry => entry.Column).Count() == nulls.Count
            ? new Hypothesis(text.Trim(), nulls)
            : throw Mistake(text, "a coefficient is given two values.", "Keep one.");
    }

    /// <summary>The same in a fitted model's numbering, without the columns that the fit dropped.</summary>
    public CoefficientHypothesis On(ModelColumn[] kept)
    {
        (ModelColumn Column, double Value)[] left = [.. Nulls.Where(entry => kept.Contains(entry.Column))];
        return new CoefficientHypothesis(
            Text,
            Array.ConvertAll(left, entry => Array.IndexOf(kept, entry.Column)),
            Array.ConvertAll(left, entry => entry.Value)
        );
    }

    // A coefficient's name may hold anything, such as agecat(19,39], so names are matched before the text is split.
    private static (ModelColumn[] Named, string Remainder) Subject(
        string rest,
        string text,
        Formula formula,
        IReadOnlyList<ModelColumn> columns
    )
    {
        string After(int length) => rest[length..].TrimStart();
        ModelColumn? coefficient = columns
            .Where(column =>
                rest.StartsWith(column.Name, StringComparison.Ordinal) && After(column.Name.Length) is "" or ['=' or ',' or '+', ..]
            )
            .MaxBy(column => column.Name.Length);
        int end = SubjectLength(rest);
        if (coefficient is not null && (coefficient.Name.Length != end || !formula.Terms.Any(term => term.Label == coefficient.Name)))
        {
            return ([coefficient], After(coefficient.Name.Length));
        }

        string subject = rest[..end].Trim();
        ModelColumn[] named = Terms(subject, formula) is { } terms ? [.. columns.Where(column => terms.Contains(column.Term))] : [];
        named = named is [] ? Respelled(subject, columns) : named;
        if (named.Length > 0)
        {
            return (named, After(end));
        }

        IEnumerable<string> known = formula.Terms.Select(term => term.Label).Concat(columns.Select(column => column.Name)).Distinct();
        Term? wrapped = formula.Terms.FirstOrDefault(term => subject != "" && term.Label.Contains($"({subject}", StringComparison.Ordinal));

        // In a study, a named level can be absent from one sample.
        bool namesLevel = columns.Any(c => c.Cells is not null && subject.StartsWith(c.Term!.Label, StringComparison.Ordinal));
        throw new InputException(
            $"{Test} \"{text}\": '{subject}' is not in the model.",
            wrapped is null ? Spelling.Suggest(subject, known, "terms and coefficients") : $"Did you mean '{wrapped.Label}'?",
            namesLevel ? SampleFault.NotEstimable : SampleFault.None
        );
    }

    // R's I(a & b)TRUE is our I(a and b)TRUE, and its I(x/1e+05) our I(x/100000).
    private static ModelColumn[] Respelled(string subject, IReadOnlyList<ModelColumn> columns)
    {
        int end = subject.LastIndexOf(')') + 1;
        if (end == 0 || Lexer.Canonical(subject[..end]) is not { } label)
        {
            return [];
        }

        bool Matches(ModelColumn column) =>
            column.Term is { } term
            && Lexer.Canonical(term.Label) == label
            && (end == subject.Length || column.Name == term.Label + subject[end..]);
        return [.. columns.Where(Matches)];
    }

    private static List<Term?>? Terms(string subject, Formula formula)
    {
        if (formula.Terms.FirstOrDefault(term => term.Label == subject) is { } exact)
        {
            return [exact];
        }

        try
        {
            var asked = Formula.Parse(subject, Test);
            List<Term?> terms =
            [
                .. asked.Terms.Select(term => formula.Terms.FirstOrDefault(own => formula.Spelled(own).SetEquals(asked.Spelled(term)))),
            ];
            return terms.Contains(null) || asked.Response is not null ? null : terms;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static int SubjectLength(string text)
    {
        (int depth, char quote) = (0, '\0');
        for (int i = 0; i < text.Length; i++)
        {
            char c = text[i];
            if (quote != '\0')
            {
                quote = c == quote ? '\0' : quote;
            }
            else if (c is '\'' or '"' or '`')
            {
                quote = c;
            }
            else if (depth == 0 && c is '=' or ',' or '+')
            {
                return i;
            }
            else
            {
                depth += (c is '(' or '[' ? 1 : 0) - (c is ')' or ']' ? 1 : 0);
            }
        }

        return text.Length;
    }

    private static InputException Mistake(string text, string cause, string remedy) => new($"{Test} \"{text}\": {cause}", remedy);
}
