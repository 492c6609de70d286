using System.CommandLine;
using System.Text;
using DistBootstrap.Cli.Terminal;
using DistBootstrap.Stats;

namespace DistBootstrap.Cli;

internal static class Program
{
    private static int Main(string[] args)
    {
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        var root = new RootCommand("Bootstrap and Rao-Scott tests for complex survey data.");
        foreach (Command command in Commands())
        {
            root.Subcommands.Add(command);
        }

        // An argument that starts with @ is the user's text, not a file of more arguments.
        ParseResult parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            return Fail(2, Usage.Explain(parsed));
        }

        try
        {
            return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
        }
        catch (InputException bad)
        {
            return Fail(2, bad.Message);
        }
        catch (OperationCanceledException) when (Interruption.ExitCode is { } code)
        {
            return code;
        }
        catch (Exception failure)
        {
            return Fail(1, Environment.GetEnvironmentVariable("DISTBOOTSTRAP_TRACE") is null ? failure.Message : failure.ToString());
        }
    }

    private static IEnumerable<Command> Commands()
    {
        yield break;
    }

    private static int Fail(int code, string message)
    {
        StandardError.Error(message);
        return code;
    }
}
