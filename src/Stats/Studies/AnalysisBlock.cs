using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Studies.Settings;

namespace DistBootstrap.Stats.Studies;

/// <summary>The [analysis] block, whose keys are the analysis command's own flags.</summary>
internal static class AnalysisBlock
{
    private static readonly string[] DesignKeys = ["weight", "strata", "cluster", "fpc", "poisson", "inclusion", "lonely", "df"];

    /// <param name="block">The block.</param>
    /// <param name="condition">Fills in its values.</param>
    /// <param name="design">What the sampling implies. The block's own keys override it.</param>
    /// <param name="template">The alpha and the extras.</param>
    public static Analysis Parse(Setting block, Condition condition, DesignRequest design, AnalysisRequest template)
    {
        Setting commandSetting = block.Require("command", "command = \"glm\"");
        string command = condition.Text(commandSetting);
        block.AllowOnly([
            "command",
            "methods",
            "where",
            .. command switch
            {
                "glm" => ["formula", "family", "link", "test", .. DesignKeys],
                "table" => ["vars", "null", .. DesignKeys],
                "loglinear" => ["null", "against", .. DesignKeys],
                "homogeneity" => (string[])["response", "group", "count", "null", "cluster", "df"],
                _ => throw commandSetting.Origin.Mistake(
                    $"'{command}' is not an analysis. {Spelling.Suggest(command, Analysis.Commands, "analyses")}"
                ),
            },
        ]);
        string? Text(string key) => block[key] is { } setting ? condition.Text(setting) : null;
        string[]? Names(string key) => block[key] is { } setting ? condition.Names(setting) : null;
        string? Column(string key, string? implied) => block[key]?.Value is false or "" ? null : Text(key) ?? implied;
        bool poisson = condition.Flag(block["poisson"], design.Poisson);
        design =
            command == "homogeneity"
                ? new DesignRequest { Replicates = design.Replicates, Cluster = design.Cluster }
                : design with
                {
                    Weight = Column("weight", design.Weight),
                    Strata = Names("strata") ?? design.Strata,
                    Fpc = Column("fpc", poisson || block["strata"] is not null || block["cluster"] is not null ? null : design.Fpc),
                    Poisson = poisson,
                    Inclusion = Column("inclusion", poisson ? design.Inclusion : null),
                    Lonely = block["lonely"]?.Origin.Blame(() => DesignRequest.ParseLonely(Text("lonely")!)) ?? LonelyRule.Fail,
                };
        AnalysisRequest request = template with
        {
            Command = command,
            Design = design with { Cluster = Names("cluster") ?? design.Cluster, Df = block["df"] is { } df ? condition.Number(df) : null },
            Methods = Names("methods") is []
                ? throw block["methods"]!.Origin.Mistake("it is empty. Name a method, or remove it to compute all.")
                : Names("methods"),
            Where = Text("where"),
            Formula = Text("formula"),
            Family = Text("family"),
            Link = Text("link"),
            Tests = [.. (block["test"]?.Items ?? []).Select(condition.Text)],
            Vars = Names("vars") ?? [],
            Null = block["null"] is { } hypothesis ? string.Join(',', hypothesis.Items.Select(condition.Text)).Trim('[', ']') : null,
            Against = Text("against"),
            Response = Text("response"),
            Group = Text("group"),
            Count = Text("count"),
        };
        return Blame(block, () => Analysis.Create(request));
    }

    /// <summary>Places a mistake at the key that its message names as a flag, or that holds the word that it quotes.</summary>
    public static T Blame<T>(Setting block, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException failure) when (failure.Fault == SampleFault.None)
        {
            string message = failure.Message;
            string quoted = message.Split('\'') is [_, var word, _, ..] ? word : message;
            Setting? culprit = block.Table.FirstOrDefault(entry => message.StartsWith($"--{entry.Key} ", StringComparison.Ordinal)).Value
                ?? block.Table.Values.FirstOrDefault(setting => setting.ToString().Contains(quoted, StringComparison.Ordinal));
            throw (culprit ?? block).Origin.Mistake(message, failure);
        }
    }
}
