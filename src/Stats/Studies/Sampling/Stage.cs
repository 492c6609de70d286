using DistBootstrap.Stats.Studies.Populations;
using DistBootstrap.Stats.Studies.Settings;

namespace DistBootstrap.Stats.Studies.Sampling;

internal enum SamplingMethod
{
    All,
    Srs,
    Pps,
    Poisson,
}

/// <summary>One [[sampling]] block under one condition. Its units are a level, or the groups that share a variable's value.</summary>
internal sealed record Stage(string Units, Origin Origin, SamplingMethod Method, Rule[] Strata)
{
    public Rule? N { get; init; }

    public Rule? Fraction { get; init; }

    public Rule? Size { get; init; }

    public Rule? Probability { get; init; }

    public static Stage[] Parse(Setting? blocks, LevelPlan[] levels, Condition condition)
    {
        Stage[] stages = [.. (blocks?.Items ?? []).Select(block => ParseOne(block, levels, condition))];
        (Stage Stage, int Depth)[] onLevels =
        [
            .. stages
                .Select(stage => (stage, Array.FindIndex(levels, level => level.Name == stage.Units)))
                .Where(entry => entry.Item2 >= 0),
        ];
        for (int i = 1; i < onLevels.Length; i++)
        {
            if (onLevels[i].Depth <= onLevels[i - 1].Depth)
            {
                throw onLevels[i].Stage.Origin.Mistake(
                    $"'{onLevels[i].Stage.Units}' is not inside the units of the stage before.",
                    "List the stages from the outermost level in."
                );
            }
        }

        return stages;
    }

    private static Stage ParseOne(Setting block, LevelPlan[] levels, Condition condition)
    {
        block.AllowOnly("level", "method", "strata", "n", "fraction", "size", "probability");
        Setting methodSetting = block.Require("method", "method = \"srs\"");
        (SamplingMethod method, string[] keys, string[] amounts) = condition.Text(methodSetting) switch
        {
            "all" => (SamplingMethod.All, [], []),
            "srs" => (SamplingMethod.Srs, ["n", "fraction"], ["n", "fraction"]),
            "pps" => (SamplingMethod.Pps, ["n", "size"], ["n"]),
            "poisson" => (SamplingMethod.Poisson, (string[])["n", "size", "probability"], (string[])["n", "probability"]),
            var other => throw methodSetting.Origin.Mistake(
                $"'{other}' is not a method.",
                Spelling.Suggest(other, ["all", "srs", "pps", "poisson"], "methods")
            ),
        };

        // When the method is itself a condition, the block holds the keys of all that it may be.
        if (!methodSetting.ToString().Contains('{', StringComparison.Ordinal))
        {
            block.AllowOnly(["level", "method", "strata", .. keys.Where(key => key != "size" || block["probability"] is null)]);
        }

        if (amounts.Length > 0 && amounts.Count(key => block[key] is not null) != 1)
        {
            throw block.Origin.Mistake(
                $"the method {condition.Text(methodSetting)} needs {(amounts.Length > 1 ? "exactly one of " : "")}{Words.List(amounts)}.",
                "Set that in this block."
            );
        }

        Rule? Own(string key) => keys.Contains(key) ? Rule.Of(block[key], condition) : null;
        Rule[] strata =
        [
            .. (block["strata"]?.Items ?? []).SelectMany(item =>
                condition.Text(item).Contains('(', StringComparison.Ordinal)
                    ? [Rule.Of(item, condition)!]
                    : condition.Names(item).Select(text => Rule.Of(item with { Value = text }, condition)!)
            ),
        ];
        string units = block["level"] is { } level ? condition.Text(level) : levels[^1].Name;
        Origin origin = (block["level"] ?? block).Origin;
        string[] known = [.. levels.SelectMany(plan => plan.Names).Distinct()];
        if (!known.Contains(units))
        {
            throw origin.Mistake(
                $"'{units}' is neither a level of the population nor one of its variables.",
                Spelling.Suggest(units, known, "levels and variables")
            );
        }

        return new Stage(units, origin, method, strata)
        {
            N = Own("n"),
            Fraction = Own("fraction"),
            Size = Own("size"),
            Probability = Own("probability"),
        };
    }
}
