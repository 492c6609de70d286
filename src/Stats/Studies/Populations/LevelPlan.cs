using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Studies.Settings;

namespace DistBootstrap.Stats.Studies.Populations;

/// <summary>One [[population]] block under one condition. It has a count of units for each parent, or the rows of a frame.</summary>
internal sealed record LevelPlan(string Name, Rule? Count, Frame? Frame, (string Name, Rule Rule)[] Variables, bool IsFixed)
{
    /// <summary>The level's own name, and those of its columns and variables.</summary>
    public IEnumerable<string> Names =>
        [Name, .. Frame?.Columns.Select(column => column.Name) ?? [], .. Variables.Select(variable => variable.Name)];

    public static LevelPlan[] Parse(Setting blocks, Condition condition, Func<Setting, Condition, Frame> loadFrame)
    {
        List<LevelPlan> levels = [];
        HashSet<string> taken = [];
        foreach (Setting block in blocks.Items)
        {
            block.AllowOnly("level", "count", "file", "missing", "variables", "fixed");
            string Claim(string name, Origin origin) =>
                taken.Add(name) && condition.Find(name) is null && name is not ("" or ['_', ..])
                    ? name
                    : throw origin.Mistake($"'{name}' is already a level, a variable or a condition, or starts with _.", "Rename it.");
            if (block["file"] is { } file && (levels.Count > 0 || block["count"] is not null))
            {
                throw file.Origin.Mistake(
                    "a file must be the first level, and its rows are its count.",
                    "Remove the count, or move the block up."
                );
            }

            Frame? frame = block["file"] is null ? null : loadFrame(block, condition);
            string name = Claim(block["level"] is { } level ? condition.Text(level) : "unit", (block["level"] ?? block).Origin);
            foreach (Column column in frame?.Columns.Where(column => column.Name != name) ?? [])
            {
                Claim(column.Name, block["file"]!.Origin);
            }

            levels.Add(
                new LevelPlan(
                    name,
                    frame is null ? Rule.Of(block.Require("count", "count = 1000 or file = \"frame.csv\""), condition) : null,
                    frame,
                    [
                        .. (block["variables"]?.Table ?? []).Select(entry =>
                            (Claim(entry.Key, entry.Value.Origin), Rule.Of(entry.Value, condition)!)
                        ),
                    ],
                    block["fixed"] is { } isFixed && condition.Flag(isFixed)
                )
            );
        }

        // A level cannot stay the same unless those that hold it do.
        int lastFixed = levels.FindLastIndex(level => level.IsFixed);
        return levels.Count > 0
            ? [.. levels.Select((level, depth) => level with { IsFixed = depth <= lastFixed })]
            : throw blocks.Origin.Mistake("it has no levels.", "Add a [[population]] block.");
    }
}
