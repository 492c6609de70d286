using System.Globalization;
using DistBootstrap.Stats.Frames.Formulas;

namespace DistBootstrap.Stats.Inference.Predictors;

/// <summary>θ₂ = θ₂⁰: some of a model's columns, each with its value under the null.</summary>
internal sealed record Hypothesis(string Text, IReadOnlyList<(ModelColumn Column, double Value)> Nulls)
{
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
                    throw Mistake(text, $"'{number}' is not a number. Write each null value as in 'x = 0.5, z = 0'.");
                }

                if (value != 0 && named.Length > 1)
                {
                    throw Mistake(
                        text,
                        $"that term has {named.Length} coefficients. Give a value to each by name: {Words.List(named.Select(c => c.Name))}."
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
        return sums && hasValues
                ? throw Mistake(text, "a sum of coefficients cannot be tested. For a joint test give each its value, as in 'a = 0, b = 1'.")
            : nulls.DistinctBy(entry => entry.Column).Count() < nulls.Count
                ? throw Mistake(text, "a coefficient is given two values. Keep one.")
            : new Hypothesis(text.Trim(), nulls);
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
        IEnumerable<string> known = formula.Terms.Select(term => term.Label).Concat(columns.Select(column => column.Name)).Distinct();
        string remedy =
            formula.Terms.FirstOrDefault(term => term.Label.Contains($"({subject}", StringComparison.Ordinal)) is { } wrapped
            && subject != ""
                ? $"Did you mean '{wrapped.Label}'?"
                : Spelling.Suggest(subject, known, "terms and coefficients");
        return named.Length > 0
            ? (named, After(end))
            : throw new InputException($"--test \"{text}\": '{subject}' is not in the model. {remedy}")
            {
                // In a study, a named level can be absent from one sample.
                Fault = columns.Any(c => c.Cells is not null && subject.StartsWith(c.Term!.Label, StringComparison.Ordinal))
                    ? SampleFault.NotEstimable
                    : SampleFault.None,
            };
    }

    private static List<Term?>? Terms(string subject, Formula formula)
    {
        if (formula.Terms.FirstOrDefault(term => term.Label == subject) is { } exact)
        {
            return [exact];
        }

        try
        {
            var asked = Formula.Parse(subject, "--test");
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
            if (quote != '\0' || c is '\'' or '"' or '`')
            {
                quote =
                    quote == '\0' ? c
                    : c == quote ? '\0'
                    : quote;
            }
            else if (depth == 0 && c is '=' or ',' or '+')
            {
                return i;
            }
            else
            {
                depth +=
                    c is '(' or '[' ? 1
                    : c is ')' or ']' ? -1
                    : 0;
            }
        }

        return text.Length;
    }

    private static InputException Mistake(string text, string problem) => new($"--test \"{text}\": {problem}");
}
