using DistBootstrap.Data.Tables;

namespace DistBootstrap.Data.Layouts;

/// <summary>The variables that a statement names: singly, as a TO b, a-b or a--b, as a*, or all.</summary>
internal static class VariableList
{
    /// <summary>Leaves out names that are not in the record, since nothing said of them changes what is read.</summary>
    /// <param name="tokens">At the first name.</param>
    /// <param name="dashIsNumbered">Whether x1-x9 goes by the numbers, as in SAS, and not by position.</param>
    /// <param name="leavesLast">Whether the statement's last word is something else.</param>
    public static List<Field> Read(LayoutTokens tokens, bool dashIsNumbered = false, bool leavesLast = false)
    {
        List<Field> fields = [];
        do
        {
            fields.AddRange(Item(tokens, dashIsNumbered));
        } while (tokens.AtName && !(leavesLast && tokens.Peek(1) is "" or ","));
        return fields;
    }

    private static IEnumerable<Field> Item(LayoutTokens tokens, bool dashIsNumbered)
    {
        Layout layout = tokens.Layout;
        string first = tokens.Name();
        if (tokens.Accept("*"))
        {
            return layout.Fields.Where(field => field.Name.StartsWith(first, StringComparison.Ordinal));
        }

        // A dash before a number is the sign of a code.
        if (tokens.Peek(1) is [var start, ..] && !char.IsAsciiDigit(start) && start != '.' && tokens.Accept("to", "-"))
        {
            bool byNumber = !tokens.Accept("-") && dashIsNumbered;
            string last = tokens.Name();
            if (byNumber && NumberedNames.Range(first, last) is { } run)
            {
                return run.Select(layout.Find).OfType<Field>();
            }

            (int from, int to) = (layout.IndexOf(first), layout.IndexOf(last));
            return from >= 0 && to >= from ? layout.Fields.Take(from..(to + 1)) : throw tokens.Mistake($"{first} to {last} is no range");
        }

        if (layout.Find(first) is { } only)
        {
            return [only];
        }

        return first.ToLowerInvariant() is "all" or "_all" or "_all_" ? layout.Fields : [];
    }
}
