namespace DistBootstrap.Stats.Frames.Expressions;

/// <summary>A function's parameters, to which arguments are matched as in R: by name, by the start of a name, then by position.</summary>
internal sealed class Signature
{
    /// <summary>Stands for any number of arguments.</summary>
    public const string Rest = "...";

    private readonly string[] positional;
    private readonly string[] required;

    /// <param name="parameters">As in "x digits? | na.rm". Those with ? are optional, and those after | must also be named.</param>
    public Signature(string parameters)
    {
        string[][] groups = Array.ConvertAll(parameters.Split(" | "), group => group.Split(' '));
        positional = Array.ConvertAll(groups[0], name => name.TrimEnd('?'));
        required = Array.FindAll(groups[0], name => name[^1] != '?');
        Names = [.. positional, .. groups.Skip(1).SelectMany(group => group)];
    }

    public string[] Names { get; }

    public static Syntax Unnamed(Syntax argument) => (argument as Named)?.Argument ?? argument;

    /// <summary>The parameter of each argument.</summary>
    public string[] Match(Call call)
    {
        string?[] matched = [.. call.Arguments.Select(argument => argument is Named named ? Find(named.Parameter, call) : null)];
        if (matched.OfType<string>().GroupBy(name => name).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new InputException($"{call} gives '{twice.Key}' twice.", "Keep one.");
        }

        var free = new Queue<string>(positional.Except(matched.OfType<string>()));
        string Next() =>
            !free.TryPeek(out string? name) ? throw new InputException($"{call} has too many arguments.", Usage(call))
            : name == Rest ? name
            : free.Dequeue();

        string[] parameters = Array.ConvertAll(matched, name => name ?? Next());
        return required.Except(parameters).FirstOrDefault() is { } lacking
            ? throw new InputException($"{call} lacks its argument '{lacking}'.", Usage(call))
            : parameters;
    }

    private string Find(string typed, Call call) =>
        Names.Contains(typed) ? typed
        : Array.FindAll(Names, name => name.StartsWith(typed, StringComparison.Ordinal)) is [var only] ? only
        : throw new InputException($"{call}: the argument '{typed}' is not supported.", Usage(call));

    private string Usage(Call call) =>
        $"It takes {call.Function}({string.Join(", ", Names.Select((name, i) => i < positional.Length ? name : name + " ="))}).";
}
