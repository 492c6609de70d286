using System.Diagnostics;
using System.Security.Cryptography;
using Akka.Actor;
using DistBootstrap.Messages;
using DistBootstrap.Stats.Inference.Jobs;
using DistBootstrap.Stats.Studies;

namespace DistBootstrap.Worker;

internal enum Departure
{
    Dismissed,
    Refused,
    Drained,
    CoordinatorSilent,
}

/// <summary>What lasts as long as the worker's process, through any number of actor systems.</summary>
internal sealed class WorkerIdentity(int threads)
{
    public int Threads => threads;

    public string Process { get; } = Guid.NewGuid().ToString("N");

    public string Build { get; init; } = Messages.Build.Id;

    /// <summary>The last job that was downloaded, so that rejoining a restarted coordinator costs no transfer.</summary>
    public (string Sha256, IJob Job)? Cached { get; set; }
}

/// <summary>Pulls jobs and chunks from one coordinator, local or remote, and hands them to the compute threads.</summary>
internal sealed class WorkerActor : UntypedActor, IWithTimers, IDisposable
{
    private readonly ICanTell coordinator;
    private readonly WorkerIdentity identity;
    private readonly Action onWelcome;
    private readonly Action<Departure, string> onDeparture;
    private readonly ComputeThreads threads;
    private readonly Queue<Download> downloads = [];
    private readonly HashSet<long> held = [];
    private CancellationTokenSource cancellation = new();
    private (long Id, IJob? Loaded) job;
    private long lastHeard = Stopwatch.GetTimestamp();
    private int beatsWithoutPiece;
    private bool welcomed;
    private bool draining;

    public WorkerActor(ICanTell coordinator, WorkerIdentity identity, Action onWelcome, Action<Departure, string> onDeparture)
    {
        (this.coordinator, this.identity, this.onWelcome, this.onDeparture) = (coordinator, identity, onWelcome, onDeparture);
        IActorRef self = Self;
        threads = new ComputeThreads(identity.Threads, message => self.Tell(message, self));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    /// <summary>A worker in the coordinator's own process, which can neither lose it nor be sent away.</summary>
    public static Props Local(IActorRef coordinator, int threads) =>
        For(coordinator, new WorkerIdentity(threads), () => { }, (_, _) => { });

    public static Props For(ICanTell coordinator, WorkerIdentity identity, Action onWelcome, Action<Departure, string> onDeparture) =>
        Props.CreateBy(new Producer<WorkerActor>(() => new WorkerActor(coordinator, identity, onWelcome, onDeparture)));

    public void Dispose()
    {
        cancellation.Cancel();
        threads.Dispose();
    }

    protected override void PreStart()
    {
        Timers.StartPeriodicTimer(nameof(Beat), new Beat(), Protocol.Heartbeat);
        Announce();
    }

    protected override void PostStop() => Dispose();

    protected override void OnReceive(object message)
    {
        lastHeard = message is Welcomed or PieceSent or RunChunk ? Stopwatch.GetTimestamp() : lastHeard;
        switch (message)
        {
            case Beat:
                OnBeat();
                break;
            case Welcomed when !welcomed:
                welcomed = true;
                onWelcome();
                Announce();
                break;
            case UseJob use when use.Job != job.Id:
                Switch(use.Job, use.Shared);
                break;
            case LoadJob load when load.Job != job.Id:
                Load(load);
                break;
            case Decoded decoded when decoded.Job == job.Id:
                identity.Cached = (decoded.Sha256, decoded.Loaded);
                Switch(decoded.Job, decoded.Loaded);
                break;
            case PieceSent piece when downloads.TryPeek(out Download? current) && current.Accept(piece):
                beatsWithoutPiece = 0;
                Pump();
                break;
            case RunChunk chunk when chunk.Job == job.Id && job.Loaded is { } loaded && !draining && held.Add(chunk.First):
                Start(loaded, chunk);
                break;
            case ChunkFinished finished when finished.Job == job.Id:
                Report(finished.First, finished);
                break;
            case ChunkFailed failed when failed.Job == job.Id:
                Report(failed.First, failed);
                break;
            case Drain drain:
                draining = true;
                Timers.StartSingleTimer(nameof(Drain), new Leave(), held.Count == 0 ? TimeSpan.Zero : drain.Patience);
                break;
            case Leave:
                Depart(Departure.Drained, "");
                break;
            case Dismiss dismiss:
                Depart(Departure.Dismissed, dismiss.Reason);
                break;
            case Refuse refuse:
                Depart(Departure.Refused, refuse.Reason);
                break;
        }
    }

    private void OnBeat()
    {
        if (coordinator is not IActorRef && Stopwatch.GetElapsedTime(lastHeard) > Protocol.Silence)
        {
            Depart(Departure.CoordinatorSilent, "");
            return;
        }

        Announce();
        if (downloads.TryPeek(out Download? current) && ++beatsWithoutPiece % 5 == 0)
        {
            current.Again().ForEach(Send);
        }
    }

    private void Announce() =>
        Send(
            welcomed
                ? new ReadyReported(job.Loaded is null ? 0 : job.Id, [.. held])
                : new Join(identity.Build, identity.Process, identity.Threads)
        );

    private void Switch(long id, IJob? loaded)
    {
        cancellation.Cancel();
        (cancellation, job) = (new CancellationTokenSource(), (id, loaded));
        held.Clear();
        downloads.Clear();
        if (loaded is not null)
        {
            Announce();
        }
    }

    private void Load(LoadJob load)
    {
        Switch(load.Job, identity.Cached?.Sha256 == load.Sha256 ? identity.Cached?.Job : null);
        if (job.Loaded is null)
        {
            identity.Cached = null;
            IActorRef self = Self;
            Fetch(new Download(load.Job, ofInput: false, 0, load.Length, bytes => Task.Run(() => self.Tell(Decode(load, bytes), self))));
        }
    }

    private static object Decode(LoadJob load, byte[] bytes)
    {
        try
        {
            return Convert.ToHexString(SHA256.HashData(bytes)) == load.Sha256
                ? new Decoded(load.Job, load.Sha256, JobCodec.Read(new BinaryReader(new MemoryStream(bytes))))
                : throw new InvalidDataException("Its hash does not match.");
        }
        catch (Exception failure)
        {
            return new Refuse($"The job could not be loaded: {failure.Message}");
        }
    }

    private void Start(IJob loaded, RunChunk chunk)
    {
        CancellationToken token = cancellation.Token;

        // A job that was shared, and not downloaded, has its own inputs.
        long grainBytes = identity.Cached?.Job == loaded ? loaded.InputPerGrain * sizeof(double) : 0;
        if (grainBytes == 0)
        {
            threads.Run(loaded, chunk, default, token);
            return;
        }

        int length = checked((int)((chunk.Count + loaded.Grain - 1) / loaded.Grain * grainBytes));
        Fetch(
            new Download(chunk.Job, ofInput: true, chunk.First / loaded.Grain * grainBytes, length, bytes =>
                threads.Run(loaded, chunk, bytes, token)
            )
        );
    }

    private void Fetch(Download download)
    {
        downloads.Enqueue(download);
        Pump();
    }

    private void Pump()
    {
        while (downloads.TryPeek(out Download? current))
        {
            current.Next().ForEach(Send);
            if (!current.IsComplete)
            {
                return;
            }

            downloads.Dequeue().Deliver();
        }
    }

    private void Report(long first, IMessage outcome)
    {
        held.Remove(first);
        Send(outcome);
        if (draining && held.Count == 0)
        {
            Depart(Departure.Drained, "");
        }
    }

    private void Depart(Departure how, string reason)
    {
        Send(new WorkerLeft(identity.Process));
        onDeparture(how, reason);
        Context.Stop(Self);
    }

    private void Send(IMessage message) => coordinator.Tell(message, Self);

    /// <summary>Asks the worker to finish the chunks that it holds, for at most this long, and leave.</summary>
    internal sealed record Drain(TimeSpan Patience);

    private sealed record Beat;

    private sealed record Leave;

    private sealed record Decoded(long Job, string Sha256, IJob Loaded);
}
