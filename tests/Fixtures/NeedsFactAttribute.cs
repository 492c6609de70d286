namespace DistBootstrap.Fixtures;

/// <summary>A test that needs a program on the PATH. It is skipped without it, except in CI, where it must run.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class NeedsFactAttribute : FactAttribute
{
    public NeedsFactAttribute(string program)
    {
        Program = program;
        Skip = SkipUnless(Locate(program) is not null, $"{program} is not installed");
    }

    public string Program { get; }

    public static string? SkipUnless(bool present, string reason) =>
        present || Environment.GetEnvironmentVariable("CI") == "true" ? null : reason;

    public static string? Locate(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, program))
            .FirstOrDefault(File.Exists);
}
