using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Remote;
using Akka.Remote.Transport.DotNetty;
using DistBootstrap.Stats;

namespace DistBootstrap.Messages.Transport;

/// <summary>
/// Starts actor systems. A cluster is a star: each worker has one connection, to the coordinator. Most settings here replace a default
/// that fails silently; docs/architecture.md lists them.
/// </summary>
internal static class Node
{
    private const string SystemName = "distbootstrap";
    private const string Refusing = "\"DistBootstrap.Messages.RefusingSerializer, DistBootstrap.Messages\"";

    private static readonly bool IsTracing = Environment.GetEnvironmentVariable("DISTBOOTSTRAP_TRACE") is not null;

    private static string Common =>
        $$"""
            akka.loglevel = {{(IsTracing ? "INFO" : "OFF")}}
            akka.loggers = [{{(IsTracing ? "\"DistBootstrap.Messages.Transport.TraceLogger, DistBootstrap.Messages\"" : "")}}]
            akka.stdout-loglevel = OFF
            akka.log-dead-letters = off
            akka.scheduler.tick-duration = 250ms
            akka.coordinated-shutdown {
              run-by-clr-shutdown-hook = off
              run-by-actor-system-terminate = off
              terminate-actor-system = off
            }
            akka.actor.serializers.json = {{Refusing}}
            akka.actor.serialization-settings.allow-unregistered-types = false
            """;

    /// <summary>One process, with remoting off.</summary>
    public static ActorSystem StartLocal() => ActorSystem.Create(SystemName, ConfigurationFactory.ParseString(Common));

    /// <summary>Survey microdata is confidential, so plaintext beyond loopback must be asked for.</summary>
    public static void RequireProtection(string flag, Endpoint endpoint, bool hasTls, bool insecure)
    {
        if (!hasTls && !insecure && !endpoint.IsLoopback)
        {
            throw new InputException(
                $"{flag} {endpoint} is beyond loopback, where survey data would travel unencrypted and anyone could join.",
                "Give --tls DIR ('distbootstrap certs DIR' makes it), or --insecure on a network that you trust."
            );
        }
    }

    public static Address AddressOf(Endpoint endpoint, bool hasTls) =>
        new(hasTls ? "akka.ssl.tcp" : "akka.tcp", SystemName, endpoint.UriHost, endpoint.Port);

    /// <summary>A plain reference. An actor selection would need one of Akka's own serializers.</summary>
    public static IActorRef CoordinatorAt(ActorSystem system, Address address) =>
        ((ExtendedActorSystem)system).Provider.ResolveActorRef(new RootActorPath(address) / "user" / Protocol.CoordinatorName);

    /// <summary>Reports each connection that closes or cannot be made. One that only falls silent is for the heartbeats to find.</summary>
    public static void WatchConnections(ActorSystem system, Action<Address> onClosed) =>
        system.EventStream.Subscribe(
            system.ActorOf(Props.CreateBy(new Producer<ConnectionWatcher>(() => new ConnectionWatcher(onClosed)))),
            typeof(DisassociatedEvent)
        );

    /// <summary>
    /// A write to a full buffer waits for the scheduler's next tick. A worker's buffer is made too large to fill, but Akka does not pass
    /// that setting on to the connections that a coordinator accepts, so there the ticks are short.
    /// </summary>
    public static ActorSystem StartClustered(Endpoint bind, Endpoint advertise, Certificates? tls, bool isCoordinator = false)
    {
        string[] akkaSerializers = ["bytes", "akka-containers", "akka-misc", "primitive", "proto", "daemon-create", "akka-system-msg"];
        Config config = ConfigurationFactory.ParseString(
            $$"""
            {{Common}}
            {{(isCoordinator ? "akka.scheduler.tick-duration = 10ms" : "")}}
            akka.actor {
              provider = remote
              {{string.Join('\n', akkaSerializers.Select(name => $"serializers.{name} = {Refusing}"))}}
              serializers.listed = "DistBootstrap.Messages.ListedTypesSerializer, DistBootstrap.Messages"
              serialization-bindings { "DistBootstrap.Messages.IMessage, DistBootstrap.Messages" = listed }
              serialization-identifiers { "DistBootstrap.Messages.ListedTypesSerializer, DistBootstrap.Messages" = 7400 }
            }
            akka.remote {
              untrusted-mode = on
              retry-gate-closed-for = 1s
              flush-wait-on-shutdown = 1s
              log-remote-lifecycle-events = INFO
            }
            akka.remote.dot-netty.tcp {
              hostname = "{{bind.Host}}"
              port = {{bind.Port}}
              public-hostname = "{{advertise.UriHost}}"
              public-port = {{advertise.Port}}
              maximum-frame-size = {{4 * Protocol.PieceBytes}}b
              send-buffer-size = {{4 * Protocol.PieceBytes}}b
              receive-buffer-size = {{4 * Protocol.PieceBytes}}b
              write-buffer-high-water-mark = 1073741824b
              connection-timeout = 5s
              batching.enabled = false
              enable-ssl = {{(tls is null ? "false" : "true")}}
            }
            """
        );
        var setup = ActorSystemSetup.Create(BootstrapSetup.Create().WithConfig(config));
        if (tls is not null)
        {
            setup = setup.And(new DotNettySslSetup(tls.Node, false, true, (peer, _, _, _, _) => tls.Trusts(peer)));
        }

        ActorSystem system = ActorSystem.Create(SystemName, setup);

        // Akka shuts a node down when one of its outbound TLS handshakes fails, so a worker that died at the wrong moment would
        // take the coordinator with it. A coordinated shutdown runs only once: this spends it on a last phase that does nothing.
        CoordinatedShutdown
            .Get(system)
            .Run(CoordinatedShutdown.UnknownReason.Instance, CoordinatedShutdown.PhaseActorSystemTerminate)
            .Wait();
        return system;
    }

    /// <summary>Finds a busy port or a foreign address before Akka buries the cause. Port 0 is replaced by a free one.</summary>
    public static Endpoint Claim(string flag, Endpoint bind)
    {
        try
        {
            IPAddress address = bind.Resolve().FirstOrDefault() ?? throw new SocketException((int)SocketError.HostNotFound);
            using var probe = new TcpListener(address, bind.Port);
            probe.Start();
            return bind with { Port = ((IPEndPoint)probe.LocalEndpoint).Port };
        }
        catch (SocketException failure)
        {
            throw new InputException(
                $"{flag} {bind}: {failure.Message}.",
                "Choose a free port on one of this machine's addresses.",
                failure
            );
        }
    }

    private sealed class ConnectionWatcher(Action<Address> onClosed) : UntypedActor
    {
        protected override void OnReceive(object message) => onClosed(((DisassociatedEvent)message).RemoteAddress);
    }
}
