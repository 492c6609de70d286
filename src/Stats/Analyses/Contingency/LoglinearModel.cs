using System.Numerics;
using DistBootstrap.Stats.Frames.Formulas;

namespace DistBootstrap.Stats.Analyses.Contingency;

/// <summary>A hierarchical model, held as its largest terms. Each is a bit mask of variables, and implies all its subsets.</summary>
internal sealed class LoglinearModel
{
    public LoglinearModel(IEnumerable<int> terms)
    {
        int[] all = [.. terms.DefaultIfEmpty(0).Distinct()];
        Generators = Array.FindAll(all, term => !Array.Exists(all, other => other != term && (other & term) == term));
    }

    public int[] Generators { get; }

    public IEnumerable<int> Terms =>
        Generators.SelectMany(Subsets).Distinct().OrderBy(term => BitOperations.PopCount((uint)term)).ThenBy(term => term);

    public static LoglinearModel Of(Formula formula, IReadOnlyList<string> variables) =>
        new(formula.Terms.Select(term => formula.Spelled(term).Sum(name => 1 << variables.ToList().IndexOf(name))));

    public static Formula ParseFormula(string text, Option option) =>
        Formula.Parse(text, option) is { Response: null, Offsets: [] } formula
            ? formula
            : throw new InputException(
                $"{option} \"{text}\": a loglinear model has no response or offset.",
                "Write its terms alone, as in 'a*c + b*c'."
            );

    public static IEnumerable<string> Members(int set, IReadOnlyList<string> variables) =>
        variables.Where((_, v) => TableShape.Has(set, v));

    public bool Contains(int term) => Array.Exists(Generators, generator => (generator & term) == term);

    /// <summary>The number of parameters, the constant included, when no margin is empty.</summary>
    public int Parameters(TableShape shape) =>
        Terms.Sum(term => shape.Levels.Where((_, v) => TableShape.Has(term, v)).Aggregate(1, (product, levels) => product * (levels - 1)));

    /// <summary>An orthonormal basis of the model's columns, with each cell's row scaled.</summary>
    public List<double[]> Basis(TableShape shape, double[] scales)
    {
        List<double[]> basis = [];
        foreach (int generator in Generators)
        {
            shape.MarginOf(generator).Span(basis, scales);
        }

        return basis;
    }

    /// <summary>The sets to divide by in π = Π generators / Π separators; null when the model has no such direct solution.</summary>
    public List<int>? Separators()
    {
        (List<int> left, List<int> separators) = ([.. Generators], []);
        while (left.Count > 1)
        {
            // A term can go when all that it shares with the rest lies in one of them.
            int Shared(int term) => term & left.Where(other => other != term).Aggregate((a, b) => a | b);
            int leaf = left.FindIndex(term => left.Exists(other => other != term && (other & Shared(term)) == Shared(term)));
            if (leaf < 0)
            {
                return null;
            }

            separators.Add(Shared(left[leaf]));
            left.RemoveAt(leaf);
        }

        return separators;
    }

    /// <summary>The model less one of its largest terms.</summary>
    public LoglinearModel Without(int generator) => new(Terms.Where(term => term != generator));

    public string Spell(IReadOnlyList<string> variables) =>
        Generators is [0] ? "1" : string.Join(" + ", Generators.Select(generator => string.Join('*', Members(generator, variables))));

    /// <summary>What this model asserts that a larger one does not, by its usual name where it has one.</summary>
    public string Statement(LoglinearModel larger, IReadOnlyList<string> variables)
    {
        int all = (1 << variables.Count) - 1;
        int given = Generators.Aggregate((a, b) => a & b);
        int[] groups = Array.ConvertAll(Generators, generator => generator & ~given);
        string Group(int set) =>
            BitOperations.IsPow2(set) ? Members(set, variables).Single() : $"({string.Join(", ", Members(set, variables))})";
        if (
            larger.Contains(all)
            && groups.Length > 1
            && groups.Aggregate((a, b) => a | b) == (all & ~given)
            && groups.Sum() == (all & ~given)
        )
        {
            return (
                    groups.Length == 2
                        ? $"{Group(groups[0])} is independent of {Group(groups[1])}"
                        : $"{Words.List(groups.Select(Group))} are mutually independent"
                ) + (given == 0 ? "" : $" given {Words.List(Members(given, variables))}");
        }

        int[] absent = [.. larger.Terms.Where(term => !Contains(term))];
        if (absent is [7] && all == 7)
        {
            return $"there is no three-way interaction among {Words.List(variables)}";
        }

        string terms = Words.List(absent.Select(term => string.Join(':', Members(term, variables))));
        return $"{(absent.Length == 1 ? $"the term {terms} is" : $"the terms {terms} are")} absent from {larger.Spell(variables)}";
    }

    private static IEnumerable<int> Subsets(int set)
    {
        for (int subset = set; subset > 0; subset = (subset - 1) & set)
        {
            yield return subset;
        }

        yield return 0;
    }
}
