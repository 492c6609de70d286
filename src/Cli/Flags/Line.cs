using DistBootstrap.Stats;

namespace DistBootstrap.Cli.Flags;

/// <summary>A command line, read.</summary>
/// <param name="Command">Its command's name.</param>
/// <param name="Path">The file or folder that it names.</param>
/// <param name="Values">Its flags.</param>
/// <param name="Identity">The command, and the flags that decide its results, as a checkpoint records them.</param>
/// <param name="Text">All of it, as a shell would take it.</param>
internal sealed record Line(string Command, string Path, OptionValues Values, IReadOnlyDictionary<string, string> Identity, string Text)
{
    public T Get<T>(Option<T> option) => Values.Get(option);

    public bool Has(Option option) => Values.Has(option);

    public string Require(Option<string?> option, string example) =>
        Get(option) ?? throw new InputException($"{Command} needs {option}.", $"Give it, as in {option} {example}.");

    /// <summary>Refuses flags that would be ignored.</summary>
    public void Forbid(IEnumerable<Option> options, bool when, Phrase cause, Phrase remedy)
    {
        if (when && options.FirstOrDefault(Has) is { } given)
        {
            throw new InputException($"{given} {cause}", remedy);
        }
    }
}
