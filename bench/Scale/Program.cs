// The real tool as a coordinator, with its transport, checkpoint and summary, fed by simulated workers at real workers' pace.
using System.Diagnostics;
using System.Globalization;
using Akka.Actor;
using DistBootstrap.Data.Studies;
using DistBootstrap.Messages;
using DistBootstrap.Messages.Transport;
using DistBootstrap.Scale;
using DistBootstrap.Stats.Inference.Jobs;
using DistBootstrap.Stats.Studies;

const int Workers = 1000;
const int Connections = 4;
TimeSpan warmUp = TimeSpan.FromSeconds(20);
TimeSpan measured = TimeSpan.FromSeconds(24);

Console.WriteLine($"\n| {Workers} simulated workers | Threads | Samples a second | Threads kept busy | Coordinator's cores | Its memory |");
Console.WriteLine("| --- | --- | --- | --- | --- | --- |");
foreach ((string name, int threads) in ((string, int)[])[("case-control", 2), ("case-control", 10), ("dirichlet-clusters", 1)])
{
    Recording recording = Record(name);
    (double rate, double cores, long bytes) = await CoordinateAsync(name, threads, recording);
    double busy = rate * recording.SecondsPerUnit / (Workers * threads);
    Console.WriteLine($"| `{name}` | {Workers * threads:N0} | {rate:N0} | {100 * busy:F0}% | {cores:F2} | {bytes / 1e6:N0} MB |");
}

// The fastest of several rounds, which asks the most of the coordinator.
static Recording Record(string name)
{
    var study = new Study(StudyFile.Parse(File.ReadAllText($"studies/{name}.toml"), name), (_, _) => throw new NotSupportedException());
    using IChunkRunner runner = new StudyJob(study).CreateRunner();
    int units = 50 * study.Scenarios.Length;
    (double[] results, double least) = (new double[units * study.Width], double.MaxValue);
    for (int round = 0; round < 8; round++)
    {
        var clock = Stopwatch.StartNew();
        runner.Run(0, units, [], results, CancellationToken.None);
        least = Math.Min(least, clock.Elapsed.TotalSeconds);
    }

    return new Recording(results, study.Width, least / units);
}

static Endpoint Loopback() => Node.Claim("--listen", new Endpoint("127.0.0.1", 0));

static async Task<double> DoneAsync(Endpoint metrics)
{
    using var client = new HttpClient(new HttpClientHandler { UseProxy = false });
    string[] lines = (await client.GetStringAsync(new Uri($"http://{metrics}/metrics"))).Split('\n');
    string done = lines.Single(line => line.StartsWith("distbootstrap_units_done_total ", StringComparison.Ordinal));
    return double.Parse(done.Split(' ')[1], CultureInfo.InvariantCulture);
}

async Task<(double Rate, double Cores, long Bytes)> CoordinateAsync(string name, int threads, Recording recording)
{
    (Endpoint listen, Endpoint metrics) = (Loopback(), Loopback());
    DirectoryInfo folder = Directory.CreateTempSubdirectory();
    string[] flags = $"--samples 1000000000 --threads 0 --min-workers {Workers} --listen {listen} --metrics {metrics}".Split(' ');
    var start = new ProcessStartInfo(args[0], ["simulate", name, "--out", folder.FullName, .. flags]) { RedirectStandardError = true };
    using Process tool = Process.Start(start)!;
    Task<string> said = tool.StandardError.ReadToEndAsync();

    // The simulated chunks are timed by the scheduler, so these need a coordinator's short ticks.
    static ActorSystem StartNode(Endpoint own) => Node.StartClustered(own, own, null, isCoordinator: true);
    ActorSystem[] nodes = [.. Enumerable.Range(0, Connections).Select(_ => StartNode(Loopback()))];
    try
    {
        foreach (int number in Enumerable.Range(0, Workers))
        {
            ActorSystem node = nodes[number % Connections];
            IActorRef coordinator = Node.CoordinatorAt(node, Node.AddressOf(listen, hasTls: false));
            node.ActorOf(Props.CreateBy(new Producer<SimulatedWorker>(() => new(coordinator, $"{number}", threads, recording))));
        }

        await Task.Delay(warmUp);
        (double before, TimeSpan used, var clock) = (await DoneAsync(metrics), tool.TotalProcessorTime, Stopwatch.StartNew());
        await Task.Delay(measured);
        double done = await DoneAsync(metrics) - before;
        tool.Refresh();
        return (done / clock.Elapsed.TotalSeconds, (tool.TotalProcessorTime - used) / clock.Elapsed, tool.PeakWorkingSet64);
    }
    finally
    {
        tool.Kill();
        await Task.WhenAll([said, tool.WaitForExitAsync(), .. nodes.Select(node => node.Terminate())]);
        folder.Delete(recursive: true);
    }
}
