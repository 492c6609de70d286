namespace DistBootstrap.Data.Layouts;

/// <summary>Reads the variables of Stata's infile and infix, in a dictionary or in the command itself.</summary>
internal sealed class StataDictionary(LayoutTokens tokens)
{
    private readonly FieldPlacer placer = new(tokens);

    public void ReadUntil(string end)
    {
        while (!tokens.Accept(end))
        {
            if (tokens.AtNumber)
            {
                InfixDirective();
            }
            else if (tokens.Accept("/"))
            {
                placer.GoToLine(placer.Line + 1);
            }
            else if (
                tokens.Current is "_column" or "_skip" or "_firstlineoffile" or "_first" or "_lines" or "_line" or "_lrecl" or "_newline"
            )
            {
                InfileDirective();
            }
            else
            {
                Variable();
            }
        }
    }

    private void InfixDirective()
    {
        int number = tokens.Number();
        if (tokens.AcceptShort("firstlineoffile", 5))
        {
            tokens.Layout.FirstLine = number;
        }
        else if (tokens.Accept("lines", "line"))
        {
            placer.DeclareLines(number);
        }
        else
        {
            tokens.Expect(":");
            placer.GoToLine(number);
        }
    }

    private void InfileDirective()
    {
        string directive = tokens.Take();
        int number = 1;
        if (tokens.Accept("("))
        {
            number = tokens.Number();
            tokens.Expect(")");
        }

        switch (directive)
        {
            case "_column" or "_skip":
                placer.Pointer = directive == "_skip" ? placer.Pointer + number : number - 1;
                break;
            case "_line" or "_newline":
                placer.GoToLine(directive == "_line" ? number : placer.Line + number);
                break;
            case "_lines":
                placer.DeclareLines(number);
                break;
            case "_first" or "_firstlineoffile":
                tokens.Layout.FirstLine = number;
                break;
        }
    }

    private void Variable()
    {
        string name = tokens.Name();
        string type = tokens.AtName ? name.TrimEnd("0123456789".ToCharArray()).ToLowerInvariant() : "";
        bool isText = type is "str" or "strl" or "string";
        if (isText || type is "byte" or "int" or "long" or "float" or "double" or "numeric")
        {
            name = tokens.Name();
        }

        string? labelSet = tokens.Accept(":") ? tokens.Take() : null;
        Field field = tokens.AtNumber ? AtColumns(name, isText) : Formatted(name, isText);
        field.LabelSet = labelSet;
        field.Label = tokens.AtQuoted ? tokens.Text() : null;
    }

    private Field AtColumns(string name, bool isText)
    {
        if (tokens.Peek(1) == ":")
        {
            InfixDirective();
        }

        return placer.Add(name, placer.Columns(), new FieldFormat(0, isText));
    }

    private Field Formatted(string name, bool isText)
    {
        isText |= tokens.Current is [.., 's' or 'S'];
        if (tokens.Current is not ['%', >= '0' and <= '9', .., 'f' or 'g' or 'e' or 's' or 'S'])
        {
            throw tokens.Mistake($"{name} needs columns such as 7-14, or a format with a width such as %8.2f");
        }

        string[] format = tokens.Take()[1..^1].Split('.');
        return placer.Add(name, tokens.Number(format[0]), new FieldFormat(format.Length > 1 ? tokens.Number(format[1]) : 0, isText));
    }
}
