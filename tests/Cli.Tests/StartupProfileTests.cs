namespace DistBootstrap.Cli.Tests;

public sealed class StartupProfileTests : IDisposable
{
    private static readonly string[] Analysis = ["glm", .. Tool.Nhanes, .. Tool.Logistic, "--replicates", "40", "--json"];

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void RunsAtOnce_LeaveOneProfile_AndADamagedOneChangesNothing()
    {
        string cache = folder.File("cache");
        string expected = Assert.Single(Enumerable.Range(0, 3).AsParallel().Select(_ => Run(cache)).Distinct());
        string profile = Assert.Single(Directory.GetFileSystemEntries(cache));

        Assert.Matches(@"^glm-[0-9a-f]{8}\.jit-profile$", Path.GetFileName(profile));
        File.WriteAllBytes(profile, File.ReadAllBytes(profile)[..5001]);
        Assert.Equal(expected, Run(cache));
        Assert.Equal(5001, new FileInfo(profile).Length);
        string[] old = [profile, folder.Write("cache/table-0.jit-profile", ""), folder.Write("cache/.profile", "")];
        Array.ForEach(old, file => File.SetLastWriteTimeUtc(file, DateTime.UtcNow.AddHours(-2)));
        Assert.Equal(expected, Run(cache));
        Assert.Equal([true, false, true], old.Select(File.Exists));
        Assert.True(new FileInfo(profile).Length > 5001, "An old profile is renewed.");
        Assert.Equal(expected, Run(folder.Write("a file, so no folder", "")));
    }

    [Fact]
    public void ARefusedCommand_LeavesNothing()
    {
        using var refused = new ChildProcess(Tool.Path, ["gml"], Settings(folder.Root));

        Assert.Equal(2, refused.Wait().ExitCode);
        Assert.Empty(Directory.GetFileSystemEntries(folder.Root));
    }

    // The runtime keeps no profile on one core.
    private static (string, string)[] Settings(string cache) => [("DISTBOOTSTRAP_CACHE", cache), ("DOTNET_PROCESSOR_COUNT", "2")];

    private static string Run(string cache)
    {
        using var run = new ChildProcess(Tool.Path, Analysis, Settings(cache));
        return run.Wait().JsonOutsideRun;
    }
}
