using System.Diagnostics;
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
internal sealed record DismissWorkers(string Reason, TaskCompletionSource Gone);

internal sealed record NodeLost(Address Address);

/// <summary>Carries messages to the <see cref="Scheduler"/> and acts on what it decides.</summary>
internal sealed class CoordinatorActor(WorkerTally tally, Action<string> say) : UntypedActor, IWithTimers
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(250);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Dictionary<IActorRef, Member> members = [];
    private readonly List<Member> numbered = [];
    private Running? running;
    private DismissWorkers? dismissal;

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props For(WorkerTally tally, Action<string> say) =>
        Props.CreateBy(new Producer<CoordinatorActor>(() => new CoordinatorActor(tally, say)));

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Tick), new TimePassed(), Tick);

    protected override void OnReceive(object message)
    {
        try
        {
            Route(message);
        }
        catch (Exception failure) when (running is not null)
        {
            // Most likely the checkpoint could not be written. Nothing after it may be folded.
            running.Start.Ending.TrySetException(failure);
            running = null;
        }
    }

    private void Route(object message)
    {
        switch (message)
        {
            case StartJob start:
                running = new Running(
                    Random.Shared.NextInt64(1, long.MaxValue),
                    start,
                    new Scheduler(start.Plan, clock.Elapsed.TotalSeconds)
                );
                members.Values.ToList().ForEach(Offer);
                Decide(new TimePassed());
                break;
            case TimePassed or DrainRequested:
                Decide((Event)message);
                break;
            case Join join:
                Admit(join);
                break;
            case NodeLost lost:
                members
                    .Values.Where(member => member.Actor.Path.Address == lost.Address && !member.IsLost)
                    .ToList()
                    .ForEach(member => Lose(member, "it became unreachable"));
                break;
            case DismissWorkers dismiss:
                dismissal = dismiss;
                members.Values.Where(member => member.IsRemote).ToList().ForEach(member => member.Actor.Tell(new Dismiss(dismiss.Reason)));
                break;
            case IMessage heard when members.TryGetValue(Sender, out Member? member):
                Hear(member, heard);
                break;
        }

        if (dismissal is not null && !members.Values.Any(member => member is { IsRemote: true, IsLost: false }))
        {
            dismissal.Gone.TrySetResult();
        }
    }

    private void Admit(Join join)
    {
        if (join.Build != Build.Id)
        {
            string reason =
                $"The worker is build {join.Build} and the coordinator is build {Build.Id}. Run the same build on both, or their answers could differ.";
            say($"Refused {Sender.Path.Address.Host}:{Sender.Path.Address.Port}. {reason}");
            Sender.Tell(new Refuse(reason));
            return;
        }

        if (!members.ContainsKey(Sender))
        {
            // A process that joins again has given up on its earlier self.
            members.Values.Where(member => member.Join.Process == join.Process).ToList().ForEach(Forget);
            numbered.Add(members[Sender] = new Member(numbered.Count, Sender, join));
            SayOfRemote(numbered[^1], $"joined with {Words.Count(join.Threads, "thread")}");
        }

        Sender.Tell(new Welcomed(Build.Id));
    }

    private void Hear(Member member, IMessage message)
    {
        switch (message)
        {
            case WorkerLeft:
                SayOfRemote(member, dismissal is null ? "left" : null);
                Forget(member);
                break;
            case ReadyReported when dismissal is not null && member.IsRemote:
                Sender.Tell(new Dismiss(dismissal.Reason));
                break;
            case ReadyReported ready:
                member.IsLost = false;
                Sender.Tell(new Welcomed(Build.Id));
                if (ready.Job == running?.Id)
                {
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
        member.IsLost = true;
        SayOfRemote(member, $"was lost: {cause}. Its chunks go to others");
        Decide(new WorkerLost(member.Number, cause));
    }

    private void Forget(Member member)
    {
        members.Remove(member.Actor);
        Decide(new WorkerLost(member.Number, null));
    }

    private void SayOfRemote(Member member, string? what)
    {
        if (member.IsRemote && what is not null)
        {
            say($"Worker {member.Address} {what}.");
        }
    }

    private void Decide(Event happened)
    {
        Running? job = running;
        foreach (Effect effect in job?.Scheduler.Handle(happened, clock.Elapsed.TotalSeconds) ?? [])
        {
            switch (effect)
            {
                case Assign assign:
                    numbered[assign.Worker].Actor.Tell(new RunChunk(job!.Id, assign.First, assign.Count));
                    break;
                case Fold fold:
                    job!.Start.Fold(fold.First, fold.Results);
                    break;
                case Credit credit:
                    tally.Count(numbered[credit.Worker].Join.Process, numbered[credit.Worker].Address);
                    break;
                case Say notice:
                    say(notice.Text);
                    break;
                case End end:
                    running = null;
                    job!.Start.Ending.TrySetResult(end);
                    break;
            }
        }
    }

    private sealed record Running(long Id, StartJob Start, Scheduler Scheduler);

    private sealed record Member(int Number, IActorRef Actor, Join Join)
    {
        public bool IsRemote { get; } = Actor.Path.Address.HasGlobalScope;

        public bool IsLost { get; set; }

        public string Address => IsRemote ? $"{Actor.Path.Address.Host}:{Actor.Path.Address.Port}" : "local";
    }
}
