using DistBootstrap.Stats.Frames.Expressions;

namespace DistBootstrap.Stats.Frames.Formulas;

/// <summary>A main effect or an interaction: ascending indexes into <see cref="Formula.Variables"/>.</summary>
internal sealed record Term(int[] Variables, string Label)
{
    public bool Contains(IEnumerable<int> others) => others.All(Variables.Contains);
}

/// <summary>An R model formula, expanded into its terms. It knows nothing of any data.</summary>
internal sealed class Formula
{
    private const int MostTerms = 4 * Limits.Coefficients;

    private readonly List<Syntax> variables = [];
    private readonly Dictionary<string, int> variableIndexes = [];
    private readonly List<Syntax> offsets = [];
    private readonly string text;

    private Formula(string text, Option option)
    {
        (this.text, Option) = (text, option);
        Syntax whole = Parser.Parse(text, option);
        (Response, Syntax right) = whole switch
        {
            Binary { Operator: "~" } sides => (sides.Left, sides.Right),
            Unary { Operator: "~" } oneSided => (null, oneSided.Operand),
            _ => ((Syntax?)null, whole),
        };
        Terms =
        [
            .. Expand(right, adding: true)
                .OrderBy(term => term.Length)
                .Select(term => new Term(term, string.Join(':', term.Select(v => variables[v])))),
        ];
    }

    /// <summary>The one that gave it.</summary>
    public Option Option { get; }

    public Syntax? Response { get; }

    public bool HasIntercept { get; private set; } = true;

    /// <summary>What the terms are made of, in order of first appearance.</summary>
    public IReadOnlyList<Syntax> Variables => variables;

    /// <summary>Main effects first, then interactions by order, as R lists them.</summary>
    public IReadOnlyList<Term> Terms { get; }

    public IReadOnlyList<Syntax> Offsets => offsets;

    /// <summary>The terms that no other term contains.</summary>
    public IEnumerable<Term> OutermostTerms => Terms.Where(term => !Terms.Any(other => other != term && other.Contains(term.Variables)));

    public static Formula Parse(string text, Option option) => new(text, option);

    /// <summary>A term's variables as text, to compare it with a term of another formula.</summary>
    public HashSet<string> Spelled(Term term) => [.. term.Variables.Select(v => variables[v].ToString())];

    private List<int[]> Expand(Syntax syntax, bool adding)
    {
        switch (syntax)
        {
            case Parenthesised group:
                return Expand(group.Inner, adding);
            case Number { Value: 0 or 1 } number:
                HasIntercept = (number.Value == 1) == adding;
                return [];
            case Unary { Operator: "+" } plus:
                return Expand(plus.Operand, adding);
            case Unary { Operator: "-" } minus:
                Expand(minus.Operand, !adding);
                return [];
            case Binary { Operator: "^" } power:
                return Power(power, adding);
            case Binary { Operator: "+" or "-" or ":" or "*" or "/" } binary:
                return Combine(
                    binary.Operator,
                    Expand(binary.Left, adding),
                    Expand(binary.Right, binary.Operator == "-" ? !adding : adding)
                );
            case Call { Function: "offset" } offset when adding:
                Functions.Require(offset, 1);
                offsets.Add(offset.Arguments[0]);
                return [];
            case Name { Text: "." }:
                throw Mistake("'.' would take in the weights and design columns too.", "Name the variables.");
            case Name or Call { Function: not "offset" }:
                if (variableIndexes.TryAdd(syntax.ToString(), variables.Count))
                {
                    variables.Add(syntax);
                }

                return [[variableIndexes[syntax.ToString()]]];
            default:
                throw Mistake($"'{syntax}' is not a term.", "Put arithmetic and comparisons inside I().");
        }
    }

    private List<int[]> Combine(string symbol, List<int[]> left, List<int[]> right) =>
        Distinct(
            symbol switch
            {
                "+" => left.Concat(right),
                "-" => left.Where(term => !right.Exists(removed => removed.SequenceEqual(term))),
                ":" => Products(left, right),
                "*" => left.Concat(right).Concat(Products(left, right)),
                _ => left.Concat(Products([[.. left.SelectMany(term => term)]], right)),
            }
        );

    private List<int[]> Power(Binary power, bool adding)
    {
        List<int[]> basis = Expand(power.Left, adding);
        if (power.Right is not Number { Value: >= 1 } exponent || !double.IsInteger(exponent.Value))
        {
            throw Mistake($"The exponent in '{power}' must be a whole number from 1.", $"For arithmetic write I({power}).");
        }

        // R reads x^2 as x, which nobody who writes it means.
        if (basis.Count == 1 && exponent.Value > 1)
        {
            throw Mistake($"In a formula '{power}' means just '{power.Left}'.", $"For the power write I({power}).");
        }

        List<int[]> terms = basis;
        for (int order = 1; order < Math.Min(exponent.Value, basis.Count); order++)
        {
            terms = Distinct(Products(basis, terms));
        }

        return terms;
    }

    private static IEnumerable<int[]> Products(List<int[]> left, List<int[]> right) =>
        left.SelectMany(a => right.Select(b => a.Union(b).Order().ToArray()));

    private List<int[]> Distinct(IEnumerable<int[]> terms)
    {
        List<int[]> distinct = [.. terms.DistinctBy(term => string.Join(',', term)).Take(MostTerms + 1)];
        return distinct.Count <= MostTerms
            ? distinct
            : throw Mistake($"It expands past the limit of {MostTerms} terms.", "Use fewer interactions.");
    }

    private InputException Mistake(string cause, string remedy) => new($"{Option} \"{text}\": {cause}", remedy);
}
