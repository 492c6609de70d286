namespace DistBootstrap.Cli.Tests;

/// <summary>The real executable, run from the repository's root.</summary>
internal static class Tool
{
    public static string Path { get; } = System.IO.Path.Combine(AppContext.BaseDirectory, "distbootstrap");

    public static Outcome Run(params string[] arguments) => ChildProcess.Run(Path, arguments);

    public static ChildProcess Start(params string[] arguments) => new(Path, arguments);

    /// <summary>Asserts exit 2, no stack trace, and each of the words in the message.</summary>
    public static void AssertRefused(Outcome outcome, params string[] words)
    {
        Assert.True(outcome.ExitCode == 2, $"Exit {outcome.ExitCode}: {outcome.Errors}");
        Assert.DoesNotContain("\n   at ", outcome.Errors, StringComparison.Ordinal);
        Assert.All(words, word => Assert.Contains(word, outcome.Errors, StringComparison.Ordinal));
    }
}
