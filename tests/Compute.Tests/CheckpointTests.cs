using DistBootstrap.Coordinator.Checkpoints;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Inference.Jobs;
using Microsoft.Data.Sqlite;

namespace DistBootstrap.Compute.Tests;

public sealed class CheckpointTests : IDisposable
{
    private static readonly Dictionary<string, string> Identity = new() { ["seed"] = "1", ["formula"] = "'); DROP TABLE units; --" };

    private static readonly ResultLayout Layout = new([[new("", "status"), new("x", "p")], [new("", "status")]]);

    private readonly ScratchFolder folder = new();

    public CheckpointTests()
    {
        using var checkpoint = Checkpoint.Open(folder.Root, Identity, Layout);
        checkpoint.Append([1, 2, 3, double.NaN], 2);
        checkpoint.Append([5, 6], 2);
    }

    [Fact]
    public void Reopened_ItReplaysEveryUnitInOrder() => Assert.Equal([1, 2, 3, double.NaN, 5, 6], Replay(Identity));

    [Fact]
    public void Reopened_ItKeepsItsOwnLayout_AndRefusesAnotherWidth()
    {
        using var checkpoint = Checkpoint.Open(folder.Root, Identity, new ResultLayout([[new("y", "p")]]));

        Assert.True(checkpoint.Layout.IsSameAs(Layout));
        Assert.Throws<InputException>(() => checkpoint.Replay(3, (_, _) => { }));
    }

    [Fact]
    public void AnotherRun_IsRefusedByWhatChanged_AndChangesNothing()
    {
        string message = Assert
            .Throws<InputException>(() =>
                Replay(
                    new()
                    {
                        ["seed"] = "2",
                        ["formula"] = Identity["formula"],
                        ["where"] = "x",
                    }
                )
            )
            .Message;

        Assert.Contains("seed was 1 and is now 2; where was not set and is now x", message, StringComparison.Ordinal);
        Assert.Equal(6, Replay(Identity).Count);
    }

    [Theory]
    [InlineData("PRAGMA user_version = 3", "Upgrade")]
    [InlineData("PRAGMA application_id = 0", "not a DistBootstrap checkpoint")]
    [InlineData("UPDATE units SET results = zeroblob(16) WHERE first = 2", "damaged")]
    [InlineData("DELETE FROM units WHERE first = 0", "damaged")]
    public void AForeignNewerOrAlteredFile_IsRefused(string sql, string words)
    {
        using (var connection = new SqliteConnection($"Data Source={folder.File(Checkpoint.FileName)};Pooling=false"))
        {
            connection.Open();
            new SqliteCommand(sql, connection).ExecuteNonQuery();
        }

        Assert.Contains(words, Assert.Throws<InputException>(() => Replay(Identity)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void RunFolder_AdmitsOneRunAtATime()
    {
        using (new RunFolder(folder.Root))
        {
            Assert.Contains("in use", Assert.Throws<InputException>(() => new RunFolder(folder.Root)).Message, StringComparison.Ordinal);
        }

        using var next = new RunFolder(folder.Root);
    }

    public void Dispose() => folder.Dispose();

    private List<double> Replay(Dictionary<string, string> identity)
    {
        List<double> all = [];
        using var checkpoint = Checkpoint.Open(folder.Root, identity, Layout);
        checkpoint.Replay(2, (_, results) => all.AddRange(results));
        return all;
    }
}
