using System.Globalization;
using System.Text.RegularExpressions;
using DistBootstrap.Stats;

namespace DistBootstrap.Data.FixedWidth;

/// <summary>The words, numbers and signs of a layout, without its comments.</summary>
internal sealed partial class LayoutTokens
{
    private readonly List<(string Text, int Line)> tokens = [];
    private readonly string file;
    private int next;

    public LayoutTokens(string text, string file)
    {
        this.file = file;
        int line = 1;
        int counted = 0;
        foreach (Match match in Token().Matches(text))
        {
            line += text.AsSpan(counted, match.Index - counted).Count('\n');
            counted = match.Index;
            if (!match.Groups["comment"].Success)
            {
                tokens.Add((match.Value, line));
            }
        }
    }

    public List<Field> Fields { get; } = [];

    /// <summary>The column at which the next field starts, from zero.</summary>
    public long Pointer { get; set; }

    public bool AtEnd => next >= tokens.Count;

    public string Current => AtEnd ? "" : tokens[next].Text;

    public bool AtName =>
        Current is [var first, ..] && (char.IsLetter(first) || first == '_') && !Current.Contains('.', StringComparison.Ordinal);

    public bool AtNumber => Current is [_, ..] && Current.All(char.IsAsciiDigit);

    public bool Contains(string word) => tokens.Exists(token => token.Text.Equals(word, StringComparison.OrdinalIgnoreCase));

    public string Take() => AtEnd ? throw Mistake("the layout ends too soon") : tokens[next++].Text;

    public bool Accept(string word)
    {
        bool found = Current.Equals(word, StringComparison.OrdinalIgnoreCase);
        next += found ? 1 : 0;
        return found;
    }

    public void Expect(string word)
    {
        if (!Accept(word))
        {
            throw Mistake($"'{word}' should stand where '{Current}' does");
        }
    }

    public string Name() => AtName ? Take() : throw Mistake($"a variable's name should stand where '{Current}' does");

    public int Number() => AtNumber ? Number(Take()) : throw Mistake($"a whole number should stand where '{Current}' does");

    public int Number(string digits)
    {
        if (digits == "")
        {
            return 0;
        }

        if (!int.TryParse(digits, CultureInfo.InvariantCulture, out int number) || number > FileLimits.LineBytes)
        {
            throw Mistake($"{digits} is past the limit on a line's length");
        }

        return number;
    }

    /// <summary>Reads "7" or "7-14", moves the pointer there and returns the width.</summary>
    public int Columns()
    {
        int first = Number();
        Pointer = first - 1;
        return (Accept("-") ? Number() : first) - first + 1;
    }

    /// <summary>Adds a field at the pointer, and moves past it.</summary>
    public void Add(string name, int width, int decimals, bool isText, string? label = null)
    {
        if (Pointer < 0 || width < 1 || Pointer + width > FileLimits.LineBytes || decimals > 15)
        {
            throw Mistake(
                $"{name} needs a column from 1, a width from 1, an end within the 16 MB limit on a line, and at most 15 decimals"
            );
        }

        if (Fields.Count >= FileLimits.Columns)
        {
            throw Mistake($"there are more than the limit of {FileLimits.Columns} variables");
        }

        Fields.Add(new Field(name, (int)Pointer, width, decimals, isText, label));
        Pointer += width;
    }

    public InputException Mistake(string problem) =>
        new(
            $"{file}, line {(tokens.Count == 0 ? 1 : tokens[Math.Min(next, tokens.Count - 1)].Line)}: {problem}.",
            "A layout is a SAS INPUT statement, as in INPUT @1 id 6. @7 (BSW1-BSW200) (200*8.2); or a Stata dictionary."
        );

    [GeneratedRegex(
        """(?<comment>/\*(?s:.*?)(?:\*/|\z)|^[ \t]*\*.*)|"[^"\n]*"|'[^'\n]*'|%[\d.]*[a-zA-Z]|\w*\.\d*|\w+|\S""",
        RegexOptions.Multiline | RegexOptions.NonBacktracking
    )]
    private static partial Regex Token();
}
