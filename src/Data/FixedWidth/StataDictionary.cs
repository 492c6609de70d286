namespace DistBootstrap.Data.FixedWidth;

/// <summary>Reads the dictionaries of Stata's infile and infix.</summary>
internal static class StataDictionary
{
    public static Layout Parse(LayoutTokens tokens)
    {
        int firstLine = 1;
        while (tokens.Take() != "{")
        {
            // The data's path in the dictionary is ignored: the command names the file.
        }

        while (!tokens.Accept("}"))
        {
            if (tokens.AtNumber)
            {
                int number = tokens.Number();
                if (tokens.Accept("firstlineoffile") || tokens.Accept("first"))
                {
                    firstLine = number;
                }
                else if (number != 1 || !(tokens.Accept("lines") || tokens.Accept(":")))
                {
                    throw tokens.Mistake("a record of several lines cannot be read");
                }
            }
            else if (
                tokens.Current is "_column" or "_skip" or "_firstlineoffile" or "_first" or "_lines" or "_line" or "_lrecl" or "_newline"
            )
            {
                firstLine = Directive(tokens) ?? firstLine;
            }
            else
            {
                Variable(tokens);
            }
        }

        return new Layout(tokens.Fields, firstLine);
    }

    private static int? Directive(LayoutTokens tokens)
    {
        string directive = tokens.Take();
        int number = 1;
        if (tokens.Accept("("))
        {
            number = tokens.Number();
            tokens.Expect(")");
        }

        tokens.Pointer = (directive, number) switch
        {
            ("_column", _) => number - 1,
            ("_skip", _) => tokens.Pointer + number,
            ("_newline", _) or ("_lines" or "_line", not 1) => throw tokens.Mistake("a record of several lines cannot be read"),
            _ => tokens.Pointer,
        };
        return directive.StartsWith("_first", StringComparison.Ordinal) ? number : null;
    }

    private static void Variable(LayoutTokens tokens)
    {
        string name = tokens.Name();
        string type = tokens.AtName ? name.TrimEnd("0123456789".ToCharArray()) : "";
        if (type is "byte" or "int" or "long" or "float" or "double" or "str" or "strL")
        {
            name = tokens.Name();
        }

        bool isText = type is "str" or "strL";
        if (tokens.Accept(":"))
        {
            tokens.Take();
        }

        if (tokens.AtNumber)
        {
            tokens.Add(name, tokens.Columns(), 0, isText);
            return;
        }

        isText |= tokens.Current is [.., 's' or 'S'];
        if (tokens.Current is not ['%', >= '0' and <= '9', .., 'f' or 'g' or 'e' or 's' or 'S'])
        {
            throw tokens.Mistake($"{name} needs columns such as 7-14, or a format with a width such as %8.2f");
        }

        string[] format = tokens.Take()[1..^1].Split('.');
        tokens.Add(
            name,
            tokens.Number(format[0]),
            format.Length > 1 ? tokens.Number(format[1]) : 0,
            isText,
            tokens.Current is ['"', _, ..] ? tokens.Take()[1..^1] : null
        );
    }
}
