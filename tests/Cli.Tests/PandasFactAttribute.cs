namespace DistBootstrap.Cli.Tests;

/// <summary>A test that needs a Python with pandas. It is skipped without one, except in CI.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class PandasFactAttribute : FactAttribute
{
    private const string Finding = "import importlib.util, sys; sys.exit(not importlib.util.find_spec('pandas'))";

    public PandasFactAttribute() => Skip = NeedsFactAttribute.SkipUnless(Python is not null, "no Python has pandas");

    public static string? Python { get; } =
        ((string[])["/usr/bin/python3", "python3"])
            .Select(NeedsFactAttribute.Locate)
            .FirstOrDefault(python => python is not null && ChildProcess.Run(python, "-c", Finding).ExitCode == 0);
}
