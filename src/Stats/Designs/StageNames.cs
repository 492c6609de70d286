namespace DistBootstrap.Stats.Designs;

/// <summary>Columns by stage: "a,b+c" has two stages, and a with b identifies the first. Backticks keep a name whole.</summary>
internal static class StageNames
{
    /// <summary>Stands for the rows themselves as a stage's units, as in Stata.</summary>
    public const string Rows = "_n";

    /// <summary>A list of names in which one with a plus sign keeps its backticks.</summary>
    public static string[] Read(Option option, string[] texts)
    {
        string[] names = OptionText.Names(option, texts);
        return Array.ConvertAll(names, name => texts[^1].Contains($"`{name}`", StringComparison.Ordinal) ? Whole(name) : name);
    }

    /// <summary>One column, whatever its name holds.</summary>
    public static string Whole(string name) => name.Contains('+', StringComparison.Ordinal) ? $"`{name}`" : name;

    public static string[][] Split(IEnumerable<string> entries)
    {
        List<List<string>> stages = [[]];
        foreach (string entry in entries)
        {
            string[] parts =
                entry is ['`', .. var whole, '`'] && !whole.Contains('`', StringComparison.Ordinal) ? [whole] : entry.Split('+');
            foreach ((int i, string part) in parts.Index())
            {
                stages.AddRange(i > 0 ? [[]] : []);
                string name = parts.Length > 1 ? part.Trim().Trim('`') : part;
                stages[^1].AddRange(name.Length > 0 ? [name] : []);
            }
        }

        return stages is [[]] ? [] : [.. stages.Select(stage => stage.ToArray())];
    }
}
