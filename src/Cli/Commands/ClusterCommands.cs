using System.CommandLine;
using DistBootstrap.Cli.Flags;
using DistBootstrap.Cli.Terminal;
using DistBootstrap.Messages.Transport;
using DistBootstrap.Worker;

namespace DistBootstrap.Cli.Commands;

internal static class ClusterCommands
{
    private const int DefaultDays = 825;

    public static Command Worker()
    {
        var set = new FlagSet(
            "worker",
            "Compute for a coordinator, which is any analysis or study run with --listen.",
            """
            distbootstrap worker --join 127.0.0.1:7400 &
            distbootstrap simulate pps-linear --listen 127.0.0.1:7400 --min-workers 1
            """
        );
        Flag join = set.Value("--join", "HOST:PORT", "The coordinator, as it advertises itself.");
        Flag bind = set.Value(
            "--bind",
            "HOST[:PORT]",
            "Where to listen for the other nodes (the address that routes to the coordinator, on a free port)."
        );
        Flag stay = set.Switch("--stay", "Outlive the job, and wait for the next coordinator at that address.");
        Flag quiet = set.Switch("--quiet", "Say nothing unless it fails.");
        var node = new NodeFlags(
            set,
            "Threads to compute on (all cores).",
            $"How long to go without a coordinator ({NodeFlags.DefaultWait}; for ever with --stay)."
        );
        return set.Runs(line =>
        {
            join.Required(line, "127.0.0.1:7400");
            TimeSpan patience =
                node.Wait(line) is null && stay.IsOn(line)
                    ? TimeSpan.MaxValue
                    : TimeSpan.FromSeconds(node.Wait(line) ?? NodeFlags.DefaultWait);
            var settings = new WorkerSettings(node.Protected(join, line)!, node.Threads(line, least: 1), patience)
            {
                Bind = node.Protected(bind, line, defaultPort: 0),
                Advertise = node.Advertise(line),
                Tls = node.Tls(line),
                Stay = stay.IsOn(line),
            };
            using var interruption = new Interruption();
            new WorkerNode(settings, quiet.IsOn(line) ? _ => { } : StandardError.Say).Run(interruption.Token);
        });
    }

    public static Command Certs()
    {
        var set = new FlagSet("certs", "Make a private authority and a node certificate for --tls.", "distbootstrap certs tls");
        Argument<string> folder = set.Positional("DIR", "Where to write them.");
        Flag days = set.Value("--days", "N", $"How long they are valid ({DefaultDays}).");
        return set.Runs(line =>
        {
            Certificates.Create(line.GetValue(folder)!, (int)(days.Whole(line, 1, 36_500) ?? DefaultDays));
            StandardError.Say(
                $"Wrote {string.Join(", ", Certificates.Files)} in {line.GetValue(folder)}. Every node needs all but ca.key, which can sign more and should stay here."
            );
        });
    }
}
