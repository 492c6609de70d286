using DistBootstrap.Data.Cells;
using DistBootstrap.Stats;

namespace DistBootstrap.Data.Surveys;

/// <summary>Finds a file's columns by name, in any letter case where that is unambiguous.</summary>
internal sealed class ColumnNames(string file, IReadOnlyList<string> names)
{
    private readonly ILookup<string, int> positions = Enumerable
        .Range(0, names.Count)
        .ToLookup(i => names[i], StringComparer.OrdinalIgnoreCase);

    public string File => file;

    public IReadOnlyList<string> All => names;

    public bool Has(string name) => name != "" && positions.Contains(CellText.Tidy(name));

    public int IndexOf(string name)
    {
        string tidy = CellText.Tidy(name);
        int[] alike = tidy == "" ? [] : [.. positions[tidy]];
        int[] exact = Array.FindAll(alike, position => names[position] == tidy);
        return (exact.Length > 0 ? exact : alike) switch
        {
            [var only] => only,
            [] => throw new InputException(
                $"{file} has no column '{name}'. {Spelling.Suggest(name, names.Where(known => known != ""), "columns")}"
                    + (
                        names.Count == 1
                            ? " If its fields are not separated by commas, give --delimiter, or --layout for fixed widths."
                            : ""
                    )
            ),
            var several => throw new InputException(
                $"{file} has {several.Length} columns that '{name}' could mean, at positions {Words.List(several.Select(i => $"{i + 1}"))}. Rename all but one."
            ),
        };
    }
}
