namespace DistBootstrap.Cli.Tests;

/// <summary>A coordinator and workers as real processes on loopback. Disposing ends those that are left.</summary>
public abstract class ClusterRun : IDisposable
{
    private protected static readonly string[] Study = ["simulate", "case-control", "--samples", "300", "--json"];
    private static readonly Lazy<string> LocalStudy = new(() => Tool.Run(Study).JsonOutsideRun);

    private readonly List<ChildProcess> started = [];

    private protected ScratchFolder Folder { get; } = new();

    private protected int Port { get; } = Tool.FreePort();

    private protected long Stored => Tool.Stored(Folder.File("run"));

    private string[] Coordinating => ["--listen", $"127.0.0.1:{Port}", "--threads", "0", "--out", Folder.File("run")];

    public void Dispose()
    {
        started.ForEach(process => process.Dispose());
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static void WaitToSay(ChildProcess process, string words) =>
        process.WaitUntil(() => process.ErrorsSoFar.Contains(words, StringComparison.Ordinal));

    private protected static void AssertStudyEnds(ChildProcess coordinator, int contributors, params ChildProcess[] workers)
    {
        Outcome outcome = coordinator.Wait();
        Assert.Equal(LocalStudy.Value, outcome.JsonOutsideRun);
        Assert.Equal(contributors, outcome.Json["run"]!["workers"]!.AsArray().Count);
        Assert.All(workers, worker => Assert.True(worker.Wait() is { ExitCode: 0 }, worker.ErrorsSoFar));
    }

    private protected ChildProcess Coordinator(string[] job, params string[] flags) =>
        Start([.. job, .. Coordinating, .. flags]);

    private protected ChildProcess TracedCoordinator(string[] job)
    {
        started.Add(new ChildProcess("env", ["DISTBOOTSTRAP_TRACE=1", Tool.Path, .. job, .. Coordinating]));
        return started[^1];
    }

    private protected ChildProcess Worker(params string[] flags) =>
        Start(["worker", "--join", $"localhost:{Port}", "--threads", "1", .. flags]);

    private protected ChildProcess Start(params string[] arguments)
    {
        started.Add(Tool.Start(arguments));
        return started[^1];
    }

    private protected string[] Tls(string name)
    {
        Tool.Succeed("certs", Folder.File(name));
        return ["--tls", Folder.File(name)];
    }
}
