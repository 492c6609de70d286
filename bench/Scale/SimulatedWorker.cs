using System.Diagnostics;
using System.Runtime.InteropServices;
using Akka.Actor;
using DistBootstrap.Messages;

namespace DistBootstrap.Scale;

/// <summary>Real results, repeated far enough to fill any chunk, and the time that they took.</summary>
internal sealed class Recording(double[] results, int width, double secondsPerUnit)
{
    private readonly double[] repeated =
    [
        .. Enumerable.Range(0, results.Length + (Protocol.PieceBytes / sizeof(double))).Select(i => results[i % results.Length]),
    ];

    public double SecondsPerUnit => secondsPerUnit;

    public byte[] Of(RunChunk chunk) =>
        MemoryMarshal.AsBytes(repeated.AsSpan((int)(chunk.First * width % results.Length), chunk.Count * width)).ToArray();
}

/// <summary>Speaks the worker's protocol, and answers each chunk from a recording when one of its threads would have finished it.</summary>
internal sealed class SimulatedWorker(IActorRef coordinator, string name, int threads, Recording recording) : UntypedActor, IWithTimers
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly double[] freeAt = new double[threads];
    private readonly HashSet<long> held = [];
    private bool isWelcome;
    private int pace = 1;
    private int beats;
    private long job;

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Beat), new Beat(), Protocol.Heartbeat);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Beat when ++beats % pace == 0:
                coordinator.Tell(isWelcome ? new ReadyReported(job, [.. held]) : new Join(Build.Id, name, threads));
                break;
            case Welcomed welcome:
                (isWelcome, pace) = (true, welcome.Pace);
                break;
            case LoadJob load:
                job = load.Job;
                break;
            case RunChunk chunk when held.Add(chunk.First):
                (int thread, double now) = (Array.IndexOf(freeAt, freeAt.Min()), clock.Elapsed.TotalSeconds);
                freeAt[thread] = Math.Max(freeAt[thread], now) + (chunk.Count * recording.SecondsPerUnit);
                Timers.StartSingleTimer(chunk.First, new Due(chunk), TimeSpan.FromSeconds(freeAt[thread] - now));
                break;
            case Due(var chunk):
                held.Remove(chunk.First);
                coordinator.Tell(new ChunkFinished(job, chunk.First, recording.Of(chunk), chunk.Count * recording.SecondsPerUnit));
                break;
        }
    }

    private sealed record Beat;

    private sealed record Due(RunChunk Chunk);
}
