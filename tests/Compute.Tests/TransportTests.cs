using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;
using DistBootstrap.Messages;
using DistBootstrap.Messages.Transport;
using DistBootstrap.Stats;

namespace DistBootstrap.Compute.Tests;

public sealed class TransportTests : IDisposable
{
    private readonly ActorSystem system;

    public TransportTests()
    {
        Endpoint endpoint = Node.Claim("--listen", new Endpoint("127.0.0.1", 0));
        system = Node.StartClustered(Node.CoordinatorRole, endpoint, endpoint, tls: null);
    }

    [Fact]
    public void EveryMessage_IsListed_AndSurvivesTheWire()
    {
        IMessage[] messages =
        [
            new Join("b", "p", 2),
            new ReadyReported(1, [2, 3]),
            new FetchPiece(1, true, 2, 3),
            ChunkFinished.Of(1, 2, [0.1, -3], 4),
            new ChunkFailed(1, 2, "c", true),
            new WorkerFailed("c", true),
            new WorkerLeft(),
            new Refuse("r"),
            new Welcomed("b"),
            new LoadJob(1, "h", 2),
            new PieceSent(1, true, 2, [3, 4], ulong.MaxValue),
            new RunChunk(1, 2, 3),
            new Dismiss("r"),
        ];

        Assert.Equal(
            typeof(IMessage).Assembly.GetTypes().Where(type => type.IsClass && type.IsAssignableTo(typeof(IMessage))).ToHashSet(),
            [.. messages.Select(m => m.GetType())]
        );
        Assert.All(messages, message =>
        {
            var serializer = Assert.IsType<ListedTypesSerializer>(system.Serialization.FindSerializerFor(message));
            Assert.Equivalent(
                message,
                system.Serialization.Deserialize(serializer.ToBinary(message), serializer.Identifier, ""),
                strict: true
            );
        });
    }

    [Fact]
    public void UnlistedTypes_AreRefused_InBothDirections()
    {
        var open = new HyperionSerializer(
            (ExtendedActorSystem)system,
            HyperionSerializerSettings.Default.WithPreserveObjectReference(false).WithVersionTolerance(false)
        );
        int listed = system.Serialization.FindSerializerFor(new Dismiss("")).Identifier;

        Assert.ThrowsAny<SerializationException>(() => system.Serialization.Serialize(new Stranger(1)));
        Assert.IsType<Hyperion.Internal.UserEvilDeserializationException>(
            Assert
                .ThrowsAny<Exception>(() => system.Serialization.Deserialize(open.ToBinary(new Stranger(1)), listed, ""))
                .GetBaseException()
        );
        Assert.ThrowsAny<SerializationException>(() => system.Serialization.Deserialize("{}"u8.ToArray(), 1, ""));
        Assert.Equal(new Dismiss("x"), system.Serialization.Deserialize(open.ToBinary(new Dismiss("x")), listed, ""));
    }

    // Akka runs this whenever an outbound TLS handshake fails.
    [Fact]
    public async Task ACoordinatedShutdown_DoesNotStopTheNode()
    {
        await CoordinatedShutdown.Get(system).Run(CoordinatedShutdown.UnknownReason.Instance);

        Assert.False(Akka.Cluster.Cluster.Get(system).IsTerminated || system.WhenTerminated.IsCompleted);
    }

    [Fact]
    public void Certificates_TrustOnlyTheirOwnAuthority_AndKeepKeysPrivate()
    {
        using var folder = new ScratchFolder();
        Certificates.Create(folder.File("ours"), 1);
        Certificates.Create(folder.File("theirs"), 1);
        (Certificates ours, Certificates theirs) = (Certificates.Load(folder.File("ours")), Certificates.Load(folder.File("theirs")));

        Assert.Equal((true, false, false), (ours.Trusts(ours.Node), ours.Trusts(theirs.Node), ours.Trusts(null)));
        Assert.Throws<InputException>(() => Certificates.Create(folder.File("ours"), 1));
        foreach (string key in Directory.GetFiles(folder.File("ours"), "*.key"))
        {
            Assert.True(OperatingSystem.IsWindows() || File.GetUnixFileMode(key) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
        }
    }

    public void Dispose() => system.Terminate().Wait(TimeSpan.FromSeconds(5));

    private sealed record Stranger(int Value);
}
