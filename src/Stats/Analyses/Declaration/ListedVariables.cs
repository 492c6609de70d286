using DistBootstrap.Stats.Frames.Expressions;

namespace DistBootstrap.Stats.Analyses.Declaration;

/// <summary>Reads a list of columns and expressions. A column's name needs no backticks there, whatever it holds.</summary>
internal static class ListedVariables
{
    public static string[] Split(Option option, string[] texts) => Split(option, OptionText.Last(option, texts), ',');

    /// <summary>Splits at the marks outside brackets, quotes and backticks.</summary>
    public static string[] Split(Option option, string text, char mark)
    {
        List<string> items = [];
        (int start, int depth, char quote) = (0, 0, '\0');
        for (int i = 0; i < text.Length; i++)
        {
            char c = text[i];
            if (quote != '\0')
            {
                quote = c == quote ? '\0' : quote;
            }
            else if (c == '`' || (c is '\'' or '"' && !(i > 0 && char.IsLetterOrDigit(text[i - 1]))))
            {
                quote = c;
            }
            else if (c == mark && depth == 0)
            {
                items.Add(text[start..i].Trim());
                start = i + 1;
            }
            else
            {
                depth += (c is '(' or '[' ? 1 : 0) - (c is ')' or ']' ? 1 : 0);
            }
        }

        items.Add(text[start..].Trim());
        return depth != 0 || quote != '\0'
            ? OptionText.Names(option, [text])
            : [.. items.Where(item => item != "").Select(item => item.Split('`') is ["", var name, ""] ? name : item)];
    }

    /// <param name="text">One of the list.</param>
    /// <param name="option">The list's.</param>
    /// <param name="fileColumns">Settles whether "income (k)" is a name. Without it, whatever is no sound expression is one.</param>
    public static Syntax Parse(string text, Option option, Func<string[]>? fileColumns)
    {
        bool mayCompute = text.Any("(<>=%!".Contains) || text.Contains(" in ", StringComparison.Ordinal);
        if (!mayCompute || fileColumns?.Invoke().Contains(text, StringComparer.OrdinalIgnoreCase) is true)
        {
            return new Name(text);
        }

        try
        {
            return option.Blame(() => Functions.Checked(Parser.Parse(text, option)));
        }
        catch (InputException) when (fileColumns is null)
        {
            return new Name(text);
        }
    }
}
