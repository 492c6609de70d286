using DistBootstrap.Data.Tables;

namespace DistBootstrap.Data.FixedWidth;

/// <summary>Reads the INPUT statement of a SAS program: column input, formatted input, and lists of both.</summary>
internal static class SasInput
{
    /// <summary>A list of many pointer moves and few formats could otherwise take hours to lay out.</summary>
    private const int MostListSteps = 10_000_000;

    public static Layout Parse(LayoutTokens tokens)
    {
        // Agencies also ship the statement's body alone, to be included in a program.
        int firstLine = tokens.Contains("input") ? SkipToInput(tokens) : 1;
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

    // Returns the first line of data, which an earlier statement may give.
    private static int SkipToInput(LayoutTokens tokens)
    {
        int firstLine = 1;
        bool startsStatement = true;
        while (!(startsStatement && tokens.Accept("input")))
        {
            if (tokens.Accept("firstobs") && tokens.Accept("="))
            {
                firstLine = tokens.Number();
            }

            startsStatement = tokens.Take() == ";";
        }

        return firstLine;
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

        bool absolute = tokens.Take() == "@";
        int amount = tokens.Number();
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
            string[]? run = tokens.Accept("-") ? NumberedNames.Range(first, tokens.Name()) : [first];
            names.AddRange(run ?? throw tokens.Mistake($"the range from {first} is not like BSW1-BSW200"));
        }

        List<ListFormat> formats = [];
        for (tokens.Expect("("); !tokens.Accept(")"); tokens.Accept(","))
        {
            formats.Add(NextFormat(tokens));
        }

        long fieldsPerTurn = formats.Sum(format => (long)format.Repeats);
        if (fieldsPerTurn == 0 || (long)formats.Count * names.Count / fieldsPerTurn > MostListSteps)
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

    private static ListFormat NextFormat(LayoutTokens tokens)
    {
        if (PointerMove(tokens) is { } move)
        {
            tokens.Accept("*");
            return new ListFormat(move);
        }

        int repeats = tokens.AtNumber ? tokens.Number() : 1;
        tokens.Accept("*");
        bool isText = tokens.Accept("$");
        (int width, int decimals) = Informat(tokens);
        return new ListFormat(null, repeats, width, decimals, isText);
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

    /// <summary>A move of the pointer, or a format for the next few names.</summary>
    private sealed record ListFormat(Action? Move, int Repeats = 0, int Width = 0, int Decimals = 0, bool IsText = false);
}
