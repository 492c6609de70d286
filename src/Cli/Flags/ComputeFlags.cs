using System.CommandLine;
using DistBootstrap.Cli.Terminal;
using DistBootstrap.Coordinator;
using DistBootstrap.Messages.Transport;
using DistBootstrap.Worker;

namespace DistBootstrap.Cli.Flags;

/// <summary>The flags that a coordinator and a worker share.</summary>
internal class NodeFlags(FlagSet set, string threadsHelp, string waitHelp)
{
    public const int DefaultWait = 600;

    private const int MostThreads = 4096;

    private readonly Flag threads = set.Value("--threads", "N", threadsHelp);
    private readonly Flag advertise = set.Value(
        "--advertise",
        "HOST[:PORT]",
        "The address that other nodes reach this one at, if it differs from the one bound."
    );
    private readonly Flag tls = set.Value("--tls", "DIR", "Use mutual TLS, with ca.crt, tls.crt and tls.key from this folder.");
    private readonly Flag insecure = set.Switch("--insecure", "Allow plaintext beyond loopback.");
    private readonly Flag wait = set.Value("--wait", "SECONDS", waitHelp);

    protected Flag[] Networking => [advertise, tls, insecure, wait];

    /// <summary>The runtime's count of processors already honours a container's CPU limit.</summary>
    public int Threads(ParseResult line, int least) => (int)(threads.Whole(line, least, MostThreads) ?? Environment.ProcessorCount);

    public double? Wait(ParseResult line) => wait.Whole(line, 1, int.MaxValue);

    public Certificates? Tls(ParseResult line) => tls.Text(line) is { } folder ? Certificates.Load(folder) : null;

    public Endpoint? Advertise(ParseResult line) =>
        advertise.Text(line) is { } text ? Endpoint.Parse(text, advertise.Name, defaultPort: 0) : null;

    /// <summary>Reads an address, and refuses plaintext beyond loopback.</summary>
    public Endpoint? Protected(Flag flag, ParseResult line, int? defaultPort = null)
    {
        Endpoint? endpoint = flag.Text(line) is { } text ? Endpoint.Parse(text, flag.Name, defaultPort) : null;
        if (endpoint is not null)
        {
            Node.RequireProtection(flag.Name, endpoint, tls.IsGiven(line), insecure.IsOn(line));
        }

        return endpoint;
    }
}

internal sealed class ComputeFlags(FlagSet set)
    : NodeFlags(
        set,
        "Threads to compute on (all cores). With --listen, 0 only coordinates.",
        $"How long to wait when there are too few workers ({DefaultWait})."
    )
{
    private readonly Flag listen = set.Value("--listen", "HOST:PORT", "Coordinate a cluster that workers can join.");
    private readonly Flag minWorkers = set.Value("--min-workers", "N", "Start only when this many workers have joined.");

    public int Threads(ParseResult line) => Threads(line, listen.IsGiven(line) ? 0 : 1);

    /// <summary>A guess at the threads that will be at work, taking each worker for a machine like this one.</summary>
    public long Cores(ParseResult line) =>
        Threads(line) + (listen.IsGiven(line) ? Math.Max(1, MinWorkers(line)) * (long)Environment.ProcessorCount : 0);

    public Session Start(ParseResult line, bool quiet)
    {
        Array.ForEach([minWorkers, .. Networking], flag =>
            flag.Forbid(line, !listen.IsGiven(line), "is for a cluster. Add --listen HOST:PORT, or remove it.")
        );
        int threads = Threads(line);
        Listening? listening = Protected(listen, line) is { } bind ? Listen(bind, line) : null;
        var settings = new SessionSettings(
            threads == 0 ? null : coordinator => WorkerActor.Local(coordinator, threads),
            listening,
            MinWorkers(line),
            Wait(line) ?? DefaultWait
        );
        return new Session(settings, quiet && threads > 0 ? _ => { } : StandardError.Say);
    }

    private int MinWorkers(ParseResult line) => (int)(minWorkers.Whole(line, 0, 100_000) ?? 0);

    private Listening Listen(Endpoint asked, ParseResult line)
    {
        Certificates? certificates = Tls(line);
        Endpoint bind = Node.Claim(listen.Name, asked);
        Endpoint advertise = Advertise(line)
            ?? (bind.IsWildcard ? bind with { Host = System.Net.Dns.GetHostName().ToLowerInvariant() } : bind);
        return new Listening(bind, advertise.Port == 0 ? advertise with { Port = bind.Port } : advertise, certificates);
    }
}
