using DistBootstrap.Stats.Studies.Settings;

namespace DistBootstrap.Stats.Studies.Custom;

/// <summary>The [custom] block, which names the user's own code. Reading it runs nothing.</summary>
internal sealed class CustomBlock
{
    private const double DefaultTimeout = 600;

    private readonly Setting block;

    public CustomBlock(Setting block)
    {
        this.block = block;
        block.AllowOnly("file", "files", "replicate-weights", "timeout", "hypothesis", "methods", "estimates");
        Condition none = Condition.Grid(null)[0];
        File = none.Text(block.Require("file", "file = \"mine.R\""));
        if (CustomCode.LanguageOf(File) is null)
        {
            throw Origin.Mistake($"'{File}' is not R, Python or a .NET assembly.", "Name a file that ends in .R, .py or .dll.");
        }

        Others = Array.ConvertAll(block["files"]?.Items ?? [], item =>
            none.Text(item) is var path && CustomCode.IsInside(path)
                ? path
                : throw item.Origin.Mistake(
                    $"'{path}' is outside the study's folder.",
                    "Move it there, so that it can travel to the workers."
                )
        );
        Timeout = block["timeout"] is { } timeout ? none.Number(timeout) : DefaultTimeout;
        if (Timeout <= 0)
        {
            throw block["timeout"]!.Origin.Mistake("it must be positive.", "Give the seconds that one call may take.");
        }
    }

    /// <summary>As the study file writes it.</summary>
    public string File { get; }

    /// <summary>What that file reads, relative to the study file.</summary>
    public string[] Others { get; }

    /// <summary>In seconds, for one call.</summary>
    public double Timeout { get; }

    public Origin Origin => block["file"]!.Origin;

    public bool WantsReplicates(Condition condition) => block["replicate-weights"] is { } wants && condition.Flag(wants);

    /// <summary>What its p-values test: unless the block says, the one hypothesis of the built-in analysis.</summary>
    public string Hypothesis(Condition condition, IReadOnlyList<string> builtIn) =>
        block["hypothesis"] is { } named ? condition.Text(named)
        : builtIn is [var only] ? only
        : "custom";

    /// <summary>Names that the first sample may not show.</summary>
    public CustomNames Declared(Condition condition)
    {
        string[] Listed(string key) => [.. (block[key]?.Items ?? []).Select(condition.Text).Distinct()];
        return new CustomNames(Listed("methods"), Listed("estimates"));
    }
}
