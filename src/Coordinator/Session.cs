using System.Diagnostics;
using System.Security.Cryptography;
using Akka.Actor;
using DistBootstrap.Coordinator.Scheduling;
using DistBootstrap.Messages;
using DistBootstrap.Messages.Transport;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Inference.Jobs;

namespace DistBootstrap.Coordinator;

/// <param name="Bind">The address to listen on.</param>
/// <param name="Advertise">The address that workers name.</param>
/// <param name="Tls">Null for plaintext.</param>
internal sealed record Listening(Endpoint Bind, Endpoint Advertise, Certificates? Tls);

/// <param name="LocalWorker">Given the coordinator, the worker to start beside it; null to coordinate only.</param>
/// <param name="Listening">Null for one process.</param>
/// <param name="MinWorkers">Remote workers to wait for.</param>
/// <param name="Patience">Seconds to wait for workers.</param>
internal sealed record SessionSettings(Func<IActorRef, Props>? LocalWorker, Listening? Listening, int MinWorkers, double Patience)
{
    /// <summary>The local worker's, which a <see cref="HeadStart"/> also takes. With none, every job goes to the actors.</summary>
    public int Threads { get; init; }

    /// <summary>How long a process computes before its actors start, which by then costs it a few per cent.</summary>
    public TimeSpan HeadStart { get; init; } = TimeSpan.FromSeconds(5);
}

/// <summary>A coordinator and its workers, for one job after another. A cluster's actor system starts while the data load.</summary>
internal sealed class Session : IDisposable
{
    private const long ChunkInputBytes = 64 << 20;

    private readonly SessionSettings settings;
    private readonly Action<string> say;
    private readonly Stopwatch computing = new();
    private Task<Actors>? started;
    private bool hasRun;

    /// <summary>What the workers will be told; null while a job is cut short, so that they wait for it to resume.</summary>
    private Dismiss? farewell = new("The coordinator failed. Its own output gives the cause.", IsFailure: true);

    public Session(SessionSettings settings, Action<string> say)
    {
        (this.settings, this.say) = (settings, say);
        started = settings.Listening is null ? null : Started;
    }

    public WorkerTally Tally { get; } = new();

    private Task<Actors> Started =>
        started ??= Task.Factory.StartNew(Start, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>Computes the units from <paramref name="first"/> on, and folds each once, in order.</summary>
    public void Run(IJob job, long first, Action<long, double[]> fold, CancellationToken cancellation)
    {
        long byResults = Protocol.PieceBytes / ((long)job.Grain * job.Width * sizeof(double));
        long byInput =
            settings.Listening is null || job.InputPerGrain == 0 ? int.MaxValue : ChunkInputBytes / (job.InputPerGrain * sizeof(double));
        var plan = new Plan(first, job.Units, job.Width, job.Grain, (int)Math.Max(1, Math.Min(byResults, byInput)))
        {
            UnitName = job.UnitName,
            MinWorkers = hasRun ? 0 : settings.MinWorkers,
            Patience = settings.Listening is null ? double.PositiveInfinity : settings.Patience,
        };

        if (settings is { Listening: null, Threads: > 0 } && started is not { IsCompleted: true })
        {
            plan = plan with { First = Begin(job, plan, fold, cancellation) };
            if (plan.First == plan.Units)
            {
                return;
            }
        }

        Coordinate(job, plan, fold, cancellation);
    }

    /// <summary>The results are delivered, so the workers may end well.</summary>
    public void Conclude() => farewell = new Dismiss("The job has ended.");

    /// <summary>Dismisses the workers, unless the run was cut short and may resume.</summary>
    public void Dispose()
    {
        if (settings.Listening is null)
        {
            // With no network there is nothing to flush, so nothing waits for the shutdown.
            _ = started?.ContinueWith(
                node => node.Result.System.Terminate(),
                CancellationToken.None,
                TaskContinuationOptions.OnlyOnRanToCompletion,
                TaskScheduler.Default
            );
        }
        else if (Task.WhenAny(Started).Result.IsCompletedSuccessfully)
        {
            if (farewell is not null)
            {
                var dismissal = new DismissWorkers(farewell, new(TaskCreationOptions.RunContinuationsAsynchronously));
                Started.Result.Coordinator.Tell(dismissal);
                dismissal.Gone.Task.Wait(Protocol.Silence);
            }

            Started.Result.System.Terminate().Wait(TimeSpan.FromSeconds(2));
        }
    }

    private long Begin(IJob job, Plan plan, Action<long, double[]> fold, CancellationToken cancellation)
    {
        void Credit(long first, double[] results)
        {
            Tally.Count(WorkerTally.Local, WorkerTally.Local);
            fold(first, results);
        }

        // A study's own code is not handed over for its length, since its interpreters would have to load again.
        bool IsOver() => job.Interpreter is null && computing.Elapsed > settings.HeadStart && Started.IsCompleted;

        computing.Start();
        Tally.Attendance = new Attendance(1, settings.Threads, 0);
        Tally.NoteInterpreter(WorkerTally.Local, job.Interpreter);
        return new HeadStart(job, plan, Credit, IsOver).Run(settings.Threads, cancellation);
    }

    private void Coordinate(IJob job, Plan plan, Action<long, double[]> fold, CancellationToken cancellation)
    {
        var start = new StartJob(
            job,
            settings.Listening is null ? null : Write(job),
            plan,
            fold,
            new(TaskCreationOptions.RunContinuationsAsynchronously)
        );
        IActorRef coordinator = Started.GetAwaiter().GetResult().Coordinator;
        coordinator.Tell(start);
        hasRun = true;
        Dismiss? untilConcluded = farewell;
        farewell = null;
        using CancellationTokenRegistration drain = cancellation.Register(() => coordinator.Tell(new DrainRequested()));
        End end = start.Ending.Task.GetAwaiter().GetResult();
        farewell = end.How switch
        {
            Ending.Drained => null,
            Ending.Finished => untilConcluded,
            _ => new Dismiss($"The job failed. {end.Cause}", IsFailure: true),
        };
        switch (end.How)
        {
            case Ending.Drained:
                throw new OperationCanceledException(cancellation);
            case Ending.BadInput:
                throw new InputException(new Problem(end.Cause, ""));
            case Ending.Failed:
                throw new InvalidOperationException(end.Cause);
        }
    }

    private static (byte[] Bytes, string Sha256) Write(IJob job)
    {
        using var stream = new MemoryStream();
        try
        {
            job.Write(new BinaryWriter(stream));
        }
        catch (IOException tooLong)
        {
            throw new InputException(
                "The model's data pass the limit of 2 GB that can be sent to a worker.",
                "Run it without --listen.",
                tooLong
            );
        }

        byte[] bytes = stream.ToArray();
        return (bytes, Convert.ToHexString(SHA256.HashData(bytes)));
    }

    private Actors Start()
    {
        ActorSystem system = settings.Listening is { } on
            ? Node.StartClustered(on.Bind, on.Advertise, on.Tls, isCoordinator: true)
            : Node.StartLocal();
        IActorRef coordinator = system.ActorOf(CoordinatorActor.For(Tally, say), Protocol.CoordinatorName);
        if (settings.Listening is { } listening)
        {
            Node.WatchConnections(system, address => coordinator.Tell(new ConnectionClosed(address)));
            say(Greeting(listening));
        }

        if (settings.LocalWorker is not null)
        {
            system.ActorOf(settings.LocalWorker(coordinator), "worker");
        }

        return new Actors(system, coordinator);
    }

    private string Greeting(Listening listening)
    {
        string protection = listening.Tls is null ? "" : " with TLS";
        string greeting = $"Listening on {listening.Bind}{protection}. Workers join with --join {listening.Advertise}.";
        if (settings.MinWorkers == 0 && settings.LocalWorker is not null)
        {
            return greeting;
        }

        string awaited = Words.Count(Math.Max(1, settings.MinWorkers), "worker");
        return Words.Plain($"{greeting} Waiting up to {settings.Patience:F0} s for {awaited}.");
    }

    private sealed record Actors(ActorSystem System, IActorRef Coordinator);
}
