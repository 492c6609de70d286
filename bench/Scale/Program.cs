// The real coordinator, transport, checkpoint and summary, fed by simulated workers as fast as they can take it.
using System.Diagnostics;
using Akka.Actor;
using DistBootstrap.Coordinator;
using DistBootstrap.Coordinator.Checkpoints;
using DistBootstrap.Coordinator.Scheduling;
using DistBootstrap.Data.Studies;
using DistBootstrap.Messages;
using DistBootstrap.Messages.Transport;
using DistBootstrap.Scale;
using DistBootstrap.Stats.Inference.Jobs;
using DistBootstrap.Stats.Studies;
using DistBootstrap.Stats.Studies.Settings;

const int Workers = 1000;
const int Nodes = 4;
TimeSpan warmUp = TimeSpan.FromSeconds(8),
    measured = TimeSpan.FromSeconds(8);

Console.WriteLine(
    $"\n| {Workers} simulated workers | Samples a chunk | Chunk results a second | Worker threads that saturate it |\n| --- | --- | --- | "
        + $"--- |"
);
foreach (string name in (string[])["case-control", "dirichlet-clusters"])
{
    Setting document = StudyFile.Parse(File.ReadAllText($"studies/{name}.toml"), name);
    document.Table["samples"] = new Setting(100_000_000L, document.Origin);
    var study = new Study(document, (_, _) => throw new NotSupportedException("These studies have no frame."));
    var job = new StudyJob(study);
    (double[] stored, double secondsPerUnit) = Compute(job, 50 * study.Scenarios.Length);
    (long chunks, long units, double seconds) = Coordinate(study, job, stored, secondsPerUnit);
    Console.WriteLine($"| `{name}` | {units / chunks} | {chunks / seconds:F0} | {chunks / seconds * Scheduler.ChunkSeconds:F0} |");
}

static (double[] Results, double SecondsPerUnit) Compute(IJob job, int units)
{
    using IChunkRunner runner = job.CreateRunner();
    (double[] results, double least) = (new double[units * job.Width], double.MaxValue);
    for (int round = 0; round < 5; round++)
    {
        var clock = Stopwatch.StartNew();
        runner.Run(0, units, [], results, CancellationToken.None);
        least = Math.Min(least, clock.Elapsed.TotalSeconds);
    }

    return (results, least / units);
}

(long Chunks, long Units, double Seconds) Coordinate(Study study, IJob job, double[] stored, double secondsPerUnit)
{
    static Endpoint Loopback() => Node.Claim("--listen", new Endpoint("127.0.0.1", 0));

    Endpoint listen = Loopback();
    DirectoryInfo folder = Directory.CreateTempSubdirectory();
    using var session = new Session(new SessionSettings(null, new Listening(listen, listen, null), Workers, 60), _ => { });
    ActorSystem[] nodes =
    [
        .. Enumerable.Range(0, Nodes).Select(_ => Loopback()).Select(own => Node.StartClustered(Node.WorkerRole, own, own, null)),
    ];
    foreach (int number in Enumerable.Range(0, Workers))
    {
        ActorSystem node = nodes[number % Nodes];
        ActorSelection coordinator = node.ActorSelection(
            new RootActorPath(Node.AddressOf(listen, false)) / "user" / Protocol.CoordinatorName
        );
        node.ActorOf(
            Props.CreateBy(
                new Producer<SimulatedWorker>(() => new SimulatedWorker(coordinator, $"{number}", stored, job.Width, secondsPerUnit))
            )
        );
    }

    (long chunks, long units, Stopwatch clock, StudySummary summary) = (0, 0, new(), new(study));
    using var stop = new CancellationTokenSource();
    try
    {
        using var checkpoint = Checkpoint.Open(folder.FullName, new Dictionary<string, string>(), study.Layout);
        session.Run(job, 0, Fold, stop.Token);

        void Fold(long first, double[] results)
        {
            clock.Start();
            checkpoint.Append(results, job.Width);
            summary.Fold(results);
            if (clock.Elapsed > warmUp + measured)
            {
                stop.Cancel();
            }
            else if (clock.Elapsed > warmUp)
            {
                (chunks, units) = (chunks + 1, units + (results.Length / job.Width));
            }
        }
    }
    catch (OperationCanceledException)
    {
        // The study is far longer than the measurement.
    }
    finally
    {
        Task.WaitAll([.. nodes.Select(node => node.Terminate())], TimeSpan.FromSeconds(5));
        folder.Delete(recursive: true);
    }

    return (chunks, units, measured.TotalSeconds);
}
