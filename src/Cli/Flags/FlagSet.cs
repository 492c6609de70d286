using System.CommandLine;
using System.Globalization;
using DistBootstrap.Stats;
using Option = System.CommandLine.Option;

namespace DistBootstrap.Cli.Flags;

/// <summary>A command being described. Every flag is taken as text and read here, so that all mistakes are worded alike.</summary>
internal sealed class FlagSet(string name, string description, string example)
{
    public ExampleCommand Command { get; } = new(name, description, example);

    public Argument<string> Positional(string label, string help, string? otherwise = null)
    {
        var argument = new Argument<string>(label) { Description = help, DefaultValueFactory = otherwise is null ? null : _ => otherwise };
        Command.Arguments.Add(argument);
        return argument;
    }

    public Flag Value(string flag, string label, string help) => Add(new System.CommandLine.Option<string>(flag) { Description = help, HelpName = label });

    public Flag Repeated(string flag, string label, string help) =>
        Add(new System.CommandLine.Option<string[]>(flag) { Description = help + " May be repeated.", HelpName = label });

    public Flag Switch(string flag, string help) => Add(new System.CommandLine.Option<bool>(flag) { Description = help });

    public Command Runs(Action<ParseResult> run)
    {
        Command.SetAction(run);
        return Command;
    }

    private Flag Add(Option option)
    {
        Command.Options.Add(option);
        return new Flag(option);
    }
}

/// <summary>A command whose help ends with an example that works.</summary>
internal sealed class ExampleCommand(string name, string description, string example) : Command(name, description)
{
    public string Example => example;
}

internal sealed class Flag(Option option)
{
    public string Name => option.Name;

    public bool IsGiven(ParseResult line) => line.GetResult(option) is { Implicit: false };

    public bool IsOn(ParseResult line) => IsGiven(line) && line.GetValue((System.CommandLine.Option<bool>)option);

    public string[] All(ParseResult line) => [.. line.GetResult(option)?.Tokens.Select(token => token.Value) ?? []];

    public string? Text(ParseResult line) =>
        All(line) switch
        {
            [] => null,
            [var text] when text.Trim() == "" && Name != "--delimiter" => throw new InputException(
                $"{Name} is empty. Give it a value, or leave it out."
            ),
            var given => given[^1],
        };

    public string Required(ParseResult line, string example) =>
        Text(line) ?? throw new InputException($"{line.CommandResult.Command.Name} needs {Name}, as in {Name} {example}.");

    /// <summary>Names with commas between them. Backticks protect a name that holds a comma.</summary>
    public string[] List(ParseResult line) =>
        [
            .. (Text(line) ?? "")
                .Split('`')
                .SelectMany(
                    (part, i) =>
                        i % 2 == 1 ? [part] : part.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                ),
        ];

    public double? Number(ParseResult line) => Text(line) is { } text ? Number(text) : null;

    public double[]? Numbers(ParseResult line) => IsGiven(line) ? Array.ConvertAll(List(line), Number) : null;

    public long? Whole(ParseResult line, long least, long most) => Text(line) is { } text ? Whole(text, least, most) : null;

    public long Whole(string text, long least, long most) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value)
        && decimal.IsInteger(value)
        && value >= least
        && value <= most
            ? (long)value
            : throw new InputException($"{Name} {text} is not a whole number within the limits. Give one from {least} to {most}.");

    /// <summary>Refuses this flag when it would be ignored.</summary>
    public void Forbid(ParseResult line, bool when, string reason)
    {
        if (when && IsGiven(line))
        {
            throw new InputException($"{Name} {reason}");
        }
    }

    private double Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : throw new InputException($"{Name} {text} is not a number. Write it with a decimal point, as in 0.05.");
}
