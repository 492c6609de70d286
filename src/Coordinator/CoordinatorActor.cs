using System.IO.Hashing;
using System.Runtime.InteropServices;
using Akka.Actor;
using DistBootstrap.Coordinator.Scheduling;
using DistBootstrap.Messages;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Inference.Jobs;

namespace DistBootstrap.Coordinator;

/// <summary>A job to run. The fold is called on the actor, in unit order, and before anything later is done.</summary>
/// <param name="Job">What to compute.</param>
/// <param name="Written">The job for other processes, and its SHA-256; null with remoting off.</param>
/// <param name="Plan">Its units.</param>
/// <param name="Fold">Gets each stretch of results.</param>
/// <param name="Ending">Completed when the job ends, however it does.</param>
internal sealed record StartJob(
    IJob Job,
    (byte[] Bytes, string Sha256)? Written,
    Plan Plan,
    Action<long, double[]> Fold,
    TaskCompletionSource<End> Ending
);

/// <summary>Sends the remote workers away, and completes once they have gone.</summary>
internal sealed record DismissWorkers(Dismiss Message, TaskCompletionSource Gone);

internal sealed record ConnectionClosed(Address Address);

/// <summary>Carries messages to the <see cref="Scheduler"/> and acts on what it decides.</summary>
internal sealed class CoordinatorActor(WorkerTally tally, Action<string> say) : UntypedActor, IWithTimers
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(250);

    private readonly AwakeClock clock = new();
    private readonly Roster roster = new(tally);
    private Running? running;
    private DismissWorkers? dismissal;
    private WorkerFaulted? lastWorkersFault;
    private Exception? fault;
    private double now;

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props For(WorkerTally tally, Action<string> say) =>
        Props.CreateBy(new Producer<CoordinatorActor>(() => new CoordinatorActor(tally, say)));

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Tick), new TimePassed(), Tick);

    protected override void OnReceive(object message)
    {
        try
        {
            now = clock.Read();
            Route(message);
        }
        catch (Exception failure)
        {
            // Most likely the checkpoint could not be written. Nothing after it may be folded, in this job or the next.
            fault ??= failure;
        }

        if (fault is not null)
        {
            running?.Start.Ending.TrySetException(fault);
            running = null;
        }
    }

    private void Route(object message)
    {
        switch (message)
        {
            case StartJob start:
                Begin(start);
                break;
            case TimePassed passed:
                roster.Overdue(now).ForEach(member => Lose(member, "it stopped answering"));
                Decide(passed);
                break;
            case DrainRequested drain:
                Decide(drain);
                break;
            case Join join:
                Admit(join);
                break;
            case ConnectionClosed closed:
                roster.PresentAt(closed.Address).ForEach(member => Lose(member, "its connection closed"));
                break;
            case DismissWorkers dismiss:
                dismissal = dismiss;
                roster.Present.Where(member => member.IsRemote).ToList().ForEach(member => member.Actor.Tell(dismiss.Message));
                break;
            case IMessage or ResultsShared when roster.Hear(Sender, now) is { } member:
                Hear(member, message);
                break;
        }

        if (dismissal is not null && !roster.Present.Any(member => member.IsRemote))
        {
            dismissal.Gone.TrySetResult();
        }
    }

    private void Begin(StartJob start)
    {
        running = new Running(Random.Shared.NextInt64(1, long.MaxValue), start, new Scheduler(start.Plan, now));
        foreach (Member member in roster.Present)
        {
            Offer(member);
        }

        // If the last worker gave up before this job, a local run would wait for ever.
        Decide(lastWorkersFault ?? (Event)new TimePassed());
    }

    private void Admit(Join join)
    {
        if (join.Build != Build.Id)
        {
            string reason =
                $"The worker is build {join.Build} and the coordinator is build {Build.Id}. "
                + "Run the same build on both, or their answers could differ.";
            say($"Refused {Sender.Path.Address.Host}:{Sender.Path.Address.Port}. {reason}");
            Sender.Tell(new Refuse(reason));
            return;
        }

        if (roster.Hear(Sender, now) is null)
        {
            // A process that joins again has given up on its earlier self.
            if (roster.OfProcess(join.Process) is { } earlier)
            {
                Lose(earlier, "it broke off, and joined again");
                Decide(new WorkerSurvived(earlier.Number));
                roster.Remove(earlier);
            }

            Member joiner = roster.Add(Sender, join, now);
            lastWorkersFault = null;
            SayOfRemote(joiner, $"joined with {Words.Count(join.Threads, "thread")}");
        }

        Sender.Tell(new Welcomed(Build.Id, roster.Pace));
    }

    private void Hear(Member member, object message)
    {
        switch (message)
        {
            case WorkerLeft:
                if (dismissal is null)
                {
                    SayOfRemote(member, "left");
                }

                roster.Remove(member);
                Decide(new WorkerLost(member.Number, null));
                break;
            case WorkerFailed failed:
                NoteFault(member, failed);
                break;
            case JobDeclined declined when declined.Job == running?.Id:
                SayOfRemote(member, $"declined the job. {declined.Reason.TrimEnd('.')}");
                Decide(
                    member.IsRemote
                        ? new WorkerLost(member.Number, null)
                        : new ErrorArrived(member.Number, 0, declined.Reason, IsBadInput: true)
                );
                break;
            case ReadyReported when dismissal is not null && member.IsRemote:
                Sender.Tell(dismissal.Message);
                break;
            case ReadyReported ready:
                Sender.Tell(new Welcomed(Build.Id, roster.Pace));
                if (ready.Job == running?.Id)
                {
                    tally.NoteInterpreter(member.Process, ready.Interpreter);
                    Decide(new WorkerReady(member.Number, member.Join.Threads, member.IsRemote, ready.Held));
                }
                else
                {
                    Offer(member);
                }

                break;
            case FetchPiece fetch when fetch.Job == running?.Id:
                Serve(running.Start, fetch);
                break;
            case ChunkFinished finished when finished.Job == running?.Id:
                Decide(new ResultArrived(member.Number, finished.First, finished.Results(), finished.Seconds));
                break;
            case ResultsShared shared when shared.Job == running?.Id:
                Decide(new ResultArrived(member.Number, shared.First, shared.Results, shared.Seconds));
                break;
            case ChunkFailed failed when failed.Job == running?.Id:
                Decide(new ErrorArrived(member.Number, failed.First, failed.Cause, failed.IsBadInput));
                break;
        }
    }

    private void Offer(Member member)
    {
        if (running is { } job)
        {
            member.Actor.Tell(
                job.Start.Written is var (bytes, sha256) && member.IsRemote
                    ? new LoadJob(job.Id, sha256, bytes.Length)
                    : new UseJob(job.Id, job.Start.Job)
            );
        }
    }

    private void Serve(StartJob start, FetchPiece fetch)
    {
        long size = fetch.OfInput
            ? (start.Job.Units + start.Job.Grain - 1) / start.Job.Grain * start.Job.InputPerGrain * sizeof(double)
            : start.Written?.Bytes.Length ?? 0;
        if (fetch.Length is <= 0 or > Protocol.PieceBytes || fetch.Offset < 0 || fetch.Offset > size - fetch.Length)
        {
            return;
        }

        var bytes = new byte[fetch.Length];
        if (fetch.OfInput)
        {
            start.Job.CopyInput(fetch.Offset / sizeof(double), MemoryMarshal.Cast<byte, double>(bytes.AsSpan()));
        }
        else
        {
            start.Written!.Value.Bytes.AsSpan((int)fetch.Offset, fetch.Length).CopyTo(bytes);
        }

        Sender.Tell(new PieceSent(fetch.Job, fetch.OfInput, fetch.Offset, bytes, XxHash3.HashToUInt64(bytes)));
    }

    // It stays a member: if it was only cut off, its next heartbeat puts it back to work.
    private void Lose(Member member, string cause)
    {
        if (roster.MarkLost(member) && dismissal is null)
        {
            SayOfRemote(member, $"was lost: {cause}. Its chunks go to others");
            Decide(new WorkerLost(member.Number, cause));
        }
    }

    private void NoteFault(Member member, WorkerFailed failed)
    {
        if (failed.GaveUp)
        {
            roster.Remove(member);
        }

        var faulted = new WorkerFaulted(member.Number, failed.Cause, NoneRemains: failed.GaveUp && !roster.Present.Any());
        lastWorkersFault = faulted.NoneRemains ? faulted : null;
        string who = member.IsRemote ? $"Worker {member.Address}" : "The local worker";
        say($"{who} {(failed.GaveUp ? "failed again, and has left" : "failed, and will try once more")}. {failed.Cause}");
        Decide(faulted);
    }

    private void SayOfRemote(Member member, string what)
    {
        if (member.IsRemote)
        {
            say($"Worker {member.Address} {what}.");
        }
    }

    private void Decide(Event happened)
    {
        if (running is not { } job)
        {
            return;
        }

        foreach (Effect effect in job.Scheduler.Handle(happened, now))
        {
            switch (effect)
            {
                case Assign assign:
                    roster[assign.Worker].Actor.Tell(new RunChunk(job.Id, assign.First, assign.Count));
                    break;
                case Fold fold:
                    job.Start.Fold(fold.First, fold.Results);
                    break;
                case Credit credit:
                    tally.Count(roster[credit.Worker].Process, roster[credit.Worker].Address);
                    break;
                case Say notice:
                    say(notice.Text);
                    break;
                case End end:
                    running = null;
                    job.Start.Ending.TrySetResult(end);
                    break;
            }
        }
    }

    private sealed record Running(long Id, StartJob Start, Scheduler Scheduler);
}
