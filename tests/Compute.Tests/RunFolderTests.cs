using DistBootstrap.Coordinator.Checkpoints;
using DistBootstrap.Stats;

namespace DistBootstrap.Compute.Tests;

public sealed class RunFolderTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private string Lease => folder.File(FolderLease.FileName);

    [Fact]
    public void OnOneMachine_ItAdmitsOneRunAtATime()
    {
        using (new RunFolder(folder.Root))
        {
            Assert.Contains("in use", Assert.Throws<InputException>(() => new RunFolder(folder.Root)).Message, StringComparison.Ordinal);
        }

        Assert.False(File.Exists(Lease));
        using var next = new RunFolder(folder.Root);
    }

    // That run's lock is not seen here, as on a network folder with local locks.
    [Fact]
    public void ARunOnAnotherMachine_KeepsItOut_UntilItsLeaseStopsChanging()
    {
        File.WriteAllText(Lease, "node7\n1");
        using (var renewal = new Timer(_ => File.AppendAllText(Lease, "1"), null, FolderLease.Renewal / 2, FolderLease.Renewal))
        {
            Assert.Contains("on node7", Assert.Throws<InputException>(() => new RunFolder(folder.Root)).Message, StringComparison.Ordinal);
        }

        using var heir = new RunFolder(folder.Root);
        heir.RequireHeld();
        string first = File.ReadAllText(Lease);
        Assert.True(SpinWait.SpinUntil(() => File.ReadAllText(Lease) != first, TimeSpan.FromSeconds(60)));
    }

    [Fact]
    public void ARunThatWasTakenForDead_MayWriteNoMore_AndLeavesItsHeirsLease()
    {
        using (var frozen = new RunFolder(folder.Root))
        {
            File.WriteAllText(Lease, "node7\n1");
            Assert.Throws<IOException>(frozen.RequireHeld);
        }

        Assert.True(File.Exists(Lease));
    }

    public void Dispose() => folder.Dispose();
}
