using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Cluster;
using DistBootstrap.Messages;
using DistBootstrap.Messages.Transport;
using DistBootstrap.Stats;
using DistBootstrap.Worker.State;

namespace DistBootstrap.Worker;

/// <param name="Coordinator">Where to join.</param>
/// <param name="Threads">How many chunks to run at once.</param>
/// <param name="Patience">How long to go without a coordinator before giving up.</param>
internal sealed record WorkerSettings(Endpoint Coordinator, int Threads, TimeSpan Patience)
{
    public Endpoint? Bind { get; init; }

    public Endpoint? Advertise { get; init; }

    public Certificates? Tls { get; init; }

    /// <summary>Outlives the job, and waits for the next.</summary>
    public bool Stay { get; init; }
}

/// <summary>A worker process. A cluster member cannot rejoin, so every attempt to reach a coordinator gets a new actor system.</summary>
internal sealed class WorkerNode(WorkerSettings settings, Action<string> say)
{
    private const string Checklist =
        "Check that it is running, that it advertises this host, and that both sides use --tls from one authority or neither does.";

    private static readonly TimeSpan JoinPatience = TimeSpan.FromSeconds(6);
    private static readonly TimeSpan DrainPatience = TimeSpan.FromSeconds(3);

    private readonly WorkerIdentity identity = new(settings.Threads);

    /// <summary>Returns when dismissed. Every other ending throws.</summary>
    public void Run(CancellationToken cancellation)
    {
        say($"Joining {settings.Coordinator} with {Words.Count(settings.Threads, "thread")}.");
        while (true)
        {
            Depart departure = ServeOneCoordinator(cancellation);
            switch (departure.How)
            {
                case Departure.Refused:
                    throw new InputException(new Problem(departure.Reason, ""));
                case Departure.Failed:
                    throw new InvalidOperationException($"This worker failed again, and has left. {departure.Reason}");
                case Departure.Dismissed when !settings.Stay:
                    say(departure.Reason);
                    return;
                case Departure.Dismissed:
                    say($"{departure.Reason} Staying for the next.");
                    break;
                case Departure.CoordinatorSilent:
                    say("Lost the coordinator. Trying to rejoin.");
                    break;
            }

            cancellation.ThrowIfCancellationRequested();
        }
    }

    private Depart ServeOneCoordinator(CancellationToken cancellation)
    {
        long started = Stopwatch.GetTimestamp();
        for (int misses = 0; ; misses++)
        {
            if (Attempt(misses, cancellation) is { } departure)
            {
                return departure;
            }

            cancellation.ThrowIfCancellationRequested();
            if (Stopwatch.GetElapsedTime(started) > settings.Patience)
            {
                throw new TimeoutException(
                    $"No coordinator at {settings.Coordinator} accepted this worker in {settings.Patience.TotalSeconds:F0} s. "
                        + $"{Checklist} --wait allows longer."
                );
            }

            if (misses == 1)
            {
                say($"Still no answer from {settings.Coordinator}. {Checklist}");
            }
        }
    }

    // Null when no coordinator answered.
    private Depart? Attempt(int misses, CancellationToken cancellation)
    {
        IPAddress[] addresses = settings.Coordinator.Resolve();
        if (addresses.Length == 0 || OwnAddress(addresses[0]) is not { } own)
        {
            cancellation.WaitHandle.WaitOne(Protocol.Heartbeat);
            return null;
        }

        // The host must be spelled as the coordinator advertises it, which may be by name or by address.
        string[] spellings = [.. addresses.Select(address => address.ToString()).Prepend(settings.Coordinator.Host).Distinct()];
        Address seed = Node.AddressOf(settings.Coordinator with { Host = spellings[misses % spellings.Length] }, settings.Tls is not null);
        Endpoint bind = Node.Claim("--bind", settings.Bind ?? new Endpoint(own, 0));
        Endpoint advertise = settings.Advertise ?? (bind.IsWildcard ? bind with { Host = own } : bind);
        ActorSystem system = Node.StartClustered(
            Node.WorkerRole,
            bind,
            advertise.Port == 0 ? advertise with { Port = bind.Port } : advertise,
            settings.Tls
        );
        try
        {
            return Serve(system, seed, cancellation);
        }
        finally
        {
            system.Terminate().Wait(TimeSpan.FromSeconds(3), CancellationToken.None);
        }
    }

    private Depart? Serve(ActorSystem system, Address seed, CancellationToken cancellation)
    {
        var cluster = Cluster.Get(system);
        cluster.JoinSeedNodes([seed]);
        TimeSpan patience = settings.Patience < JoinPatience ? settings.Patience : JoinPatience;
        long started = Stopwatch.GetTimestamp();
        while (!cluster.State.Members.Any(member => member.HasRole(Node.CoordinatorRole)))
        {
            if (cancellation.WaitHandle.WaitOne(20) || Stopwatch.GetElapsedTime(started) > patience)
            {
                return null;
            }
        }

        var ending = new TaskCompletionSource<Depart>(TaskCreationOptions.RunContinuationsAsynchronously);
        ActorSelection coordinator = system.ActorSelection(new RootActorPath(seed) / "user" / Protocol.CoordinatorName);
        IActorRef worker = system.ActorOf(
            WorkerActor.Remote(coordinator, $"{settings.Coordinator}", identity, say, departure => ending.TrySetResult(departure)),
            "worker"
        );
        cluster.RegisterOnMemberRemoved(() => ending.TrySetResult(new Depart(Departure.CoordinatorSilent)));
        using CancellationTokenRegistration drain = cancellation.Register(() => worker.Tell(new WorkerActor.Drain(DrainPatience)));
        Depart departure = ending.Task.GetAwaiter().GetResult();

        // Lets the farewell leave before the transport closes.
        Thread.Sleep(100);
        return departure;
    }

    // Connecting a datagram socket sends nothing, and shows which of our addresses routes there.
    private static string? OwnAddress(IPAddress coordinator)
    {
        try
        {
            using var socket = new Socket(coordinator.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
            socket.Connect(coordinator, 9);
            return ((IPEndPoint)socket.LocalEndPoint!).Address.ToString();
        }
        catch (SocketException)
        {
            return null;
        }
    }
}
