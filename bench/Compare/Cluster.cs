using System.Net;
using System.Net.Sockets;

namespace DistBootstrap.Compare;

/// <summary>Two one-thread worker processes on loopback, beside two threads in one process.</summary>
internal static class Cluster
{
    private const double LeastSeconds = 60;

    public static void Measure(Bench bench)
    {
        // The fastest of several tries, so that a slow moment cannot make the study too short.
        string[] trial = bench.Tool("simulate", "case-control", "--samples", "1000", "--threads", "2");
        double perThousand = Enumerable.Range(0, 4).Min(_ => Timing.Of(trial).ComputeSeconds);
        string[] study = bench.Tool("simulate", "case-control", "--samples", $"{1000 * Math.Ceiling(1.25 * LeastSeconds / perThousand)}");
        if (!Directory.Exists(bench.File("tls")))
        {
            Timing.Of([bench.Program, "certs", bench.File("tls")]);
        }

        // The local run is the middle one, so that it lies next to both of the others.
        Timing plain = OnWorkers(bench, study);
        var local = Timing.Of([.. study, "--threads", "2"]);
        Timing secured = OnWorkers(bench, study, "--tls", bench.File("tls"));
        Bench.Heading($"`case-control`, {study[4]} samples", "Whole process", "Compute phase", "Throughput, whole process");
        foreach (
            (string name, Timing run) in (ReadOnlySpan<(string, Timing)>)
                [("Two threads", local), ("Two workers", plain), ("Two workers with TLS", secured)]
        )
        {
            Bench.Row(
                run.Json["results"]!.ToJsonString() == local.Json["results"]!.ToJsonString()
                    ? name
                    : throw new InvalidOperationException($"{name} changed the results."),
                $"{run.Seconds:F1} s",
                $"{run.ComputeSeconds:F1} s",
                $"{100 * local.Seconds / run.Seconds:F0}%"
            );
        }
    }

    private static Timing OnWorkers(Bench bench, string[] study, params string[] tls)
    {
        string address = FreeAddress();
        Task<Timing>[] workers =
        [
            .. Enumerable
                .Range(0, 2)
                .Select(_ =>
                    Task.Factory.StartNew(
                        () => Timing.Of([bench.Program, "worker", "--join", address, "--threads", "1", "--wait", "30", .. tls]),
                        CancellationToken.None,
                        TaskCreationOptions.LongRunning,
                        TaskScheduler.Default
                    )
                ),
        ];
        var run = Timing.Of([.. study, "--listen", address, "--threads", "0", .. tls]);
        Task.WaitAll(workers);
        return run;
    }

    public static string FreeAddress()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return probe.LocalEndpoint.ToString()!;
    }
}
