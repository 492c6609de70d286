using System.CommandLine;
using DistBootstrap.Stats;

namespace DistBootstrap.Cli;

/// <summary>Words a command line that did not parse.</summary>
internal static class Usage
{
    public static string Explain(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string help = command is RootCommand ? "distbootstrap --help" : $"distbootstrap {command.Name} --help";
        if (parsed.UnmatchedTokens is not [var unknown, ..])
        {
            return $"{string.Join(" ", parsed.Errors.Select(error => error.Message))} See '{help}'.";
        }

        // A misspelt flag before the file name is taken for the file, which leaves the file unmatched instead.
        unknown = parsed.CommandResult.Tokens.Select(token => token.Value).FirstOrDefault(IsFlag) ?? unknown;
        IEnumerable<string> known = command.Options.Select(option => option.Name).Concat(command.Subcommands.Select(sub => sub.Name));
        string remedy = Spelling.Closest(unknown.Split('=')[0], known) is { } closest ? $"Did you mean '{closest}'?"
            : IsFlag(unknown) || command is RootCommand ? $"See '{help}'."
            : $"Put quotes round a value that holds spaces or *. See '{help}'.";
        return $"'{unknown}' was not expected here. {remedy}";
    }

    private static bool IsFlag(string token) => token.StartsWith("--", StringComparison.Ordinal);
}
