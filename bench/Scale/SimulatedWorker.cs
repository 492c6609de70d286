using Akka.Actor;
using DistBootstrap.Messages;

namespace DistBootstrap.Scale;

/// <summary>Speaks the worker's protocol, and answers each chunk at once with stored results and the time that they really took.</summary>
internal sealed class SimulatedWorker(ActorSelection coordinator, string name, double[] stored, int width, double secondsPerUnit)
    : UntypedActor,
        IWithTimers
{
    private bool isWelcome;
    private long job;

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Beat), new Beat(), Protocol.Heartbeat);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Beat:
                coordinator.Tell(isWelcome ? new ReadyReported(job, []) : new Join(Build.Id, name, 1));
                break;
            case Welcomed:
                isWelcome = true;
                break;
            case LoadJob load:
                job = load.Job;
                break;
            case RunChunk chunk:
                var results = new double[chunk.Count * width];
                for (int i = 0; i < results.Length; i++)
                {
                    results[i] = stored[((chunk.First * width) + i) % stored.Length];
                }

                Sender.Tell(ChunkFinished.Of(job, chunk.First, results, chunk.Count * secondsPerUnit));
                break;
        }
    }

    private sealed record Beat;
}
