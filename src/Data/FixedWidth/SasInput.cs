using DistBootstrap.Data.Surveys;

namespace DistBootstrap.Data.FixedWidth;

/// <summary>Reads the INPUT statement of a SAS program: column input, formatted input, and lists of both.</summary>
internal static class SasInput
{
    public static Layout Parse(LayoutTokens tokens)
    {
        int firstLine = 1;

        // Agencies also ship the statement's body alone, to be included in a program.
        for (bool startsStatement = true, searching = tokens.Contains("input"); searching && !(startsStatement && tokens.Accept("input"));)
        {
            firstLine = tokens.Accept("firstobs") && tokens.Accept("=") ? tokens.Number() : firstLine;
            startsStatement = tokens.Take() == ";";
        }

        while (!tokens.AtEnd && tokens.Current != ";")
        {
            if (tokens.Accept("("))
            {
                List(tokens);
            }
            else if (PointerMove(tokens) is { } move)
            {
                move();
            }
            else
            {
                Single(tokens);
            }
        }

        return new Layout(tokens.Fields, firstLine);
    }

    private static Action? PointerMove(LayoutTokens tokens)
    {
        if (tokens.Current is "#" or "/")
        {
            throw tokens.Mistake("a record of several lines cannot be read");
        }

        if (tokens.Current is not ("@" or "+"))
        {
            return null;
        }

        (bool absolute, int amount) = (tokens.Take() == "@", tokens.Number());
        return () => tokens.Pointer = absolute ? amount - 1 : tokens.Pointer + amount;
    }

    private static void Single(LayoutTokens tokens)
    {
        string name = tokens.Name();
        bool isText = tokens.Accept("$");
        if (tokens.AtNumber)
        {
            int width = tokens.Columns();
            tokens.Add(name, width, tokens.Current is ['.', ..] ? tokens.Number(tokens.Take()[1..]) : 0, isText);
        }
        else
        {
            (int width, int decimals) = Informat(tokens);
            tokens.Add(name, width, decimals, isText);
        }
    }

    // (A1-A3 B) (3*8.2 +1 4.): the formats are used in turn, and again from the first when they run out.
    private static void List(LayoutTokens tokens)
    {
        List<string> names = [];
        while (!tokens.Accept(")") && names.Count <= FileLimits.Columns)
        {
            string first = tokens.Name();
            names.AddRange(
                !tokens.Accept("-")
                    ? [first]
                    : NumberedNames.Range(first, tokens.Name()) ?? throw tokens.Mistake($"the range from {first} is not like BSW1-BSW200")
            );
        }

        List<(Action? Move, int Repeats, int Width, int Decimals, bool IsText)> formats = [];
        for (tokens.Expect("("); !tokens.Accept(")"); tokens.Accept(","))
        {
            Action? move = PointerMove(tokens);
            int repeats =
                move is not null ? 0
                : tokens.AtNumber ? tokens.Number()
                : 1;
            tokens.Accept("*");
            bool isText = move is null && tokens.Accept("$");
            (int width, int decimals) = move is not null ? (0, 0) : Informat(tokens);
            formats.Add((move, repeats, width, decimals, isText));
        }

        if (
            !formats.Exists(format => format.Repeats > 0)
            || (long)formats.Count * names.Count / formats.Sum(format => (long)format.Repeats) > 10_000_000
        )
        {
            throw tokens.Mistake("the list needs a format such as 8.2");
        }

        for (int next = 0, turn = 0; next < names.Count; turn = (turn + 1) % formats.Count)
        {
            formats[turn].Move?.Invoke();
            for (int repeat = 0; repeat < formats[turn].Repeats && next < names.Count; repeat++)
            {
                tokens.Add(names[next++], formats[turn].Width, formats[turn].Decimals, formats[turn].IsText);
            }
        }
    }

    private static (int Width, int Decimals) Informat(LayoutTokens tokens)
    {
        string[] parts = tokens.Current.Split('.');
        string kind = parts[0].TrimEnd("0123456789".ToCharArray());

        // Packed and binary informats, dates and BZ (blanks are zeros) would all be misread as plain digits.
        if (
            parts.Length != 2
            || kind == parts[0]
            || kind.ToUpperInvariant() is not ("" or "F" or "CHAR" or "BEST" or "Z" or "COMMA" or "E")
        )
        {
            throw tokens.Mistake($"columns such as 7-14, or a plain format such as 8.2 or $4., should stand where '{tokens.Current}' does");
        }

        tokens.Take();
        return (tokens.Number(parts[0][kind.Length..]), tokens.Number(parts[1]));
    }
}
