using Akka.Actor;
using DistBootstrap.Messages;
using DistBootstrap.Worker.State;

namespace DistBootstrap.Worker;

/// <summary>Carries messages to the <see cref="WorkerMachine"/> and acts on what it decides.</summary>
internal sealed class WorkerActor : UntypedActor, IWithTimers, IDisposable
{
    private readonly AwakeClock clock = new();
    private readonly ICanTell coordinator;
    private readonly WorkerMachine machine;
    private readonly WorkerIdentity identity;
    private readonly Action<string> say;
    private readonly Action<Depart> onDeparture;
    private ComputeThreads? threads;

    private WorkerActor(ICanTell coordinator, string? name, WorkerIdentity identity, Action<string> say, Action<Depart> onDeparture)
    {
        this.coordinator = coordinator;
        this.say = say;
        this.onDeparture = onDeparture;
        machine = new WorkerMachine(identity, name, startTime: 0);
        this.identity = identity;
    }

    public ITimerScheduler Timers { get; set; } = null!;

    /// <summary>A worker in the coordinator's own process. It says nothing, since the coordinator speaks to the same user.</summary>
    public static Props Local(IActorRef coordinator, int threads) =>
        PropsOf(() => new WorkerActor(coordinator, null, new WorkerIdentity(threads), _ => { }, _ => { }));

    public static Props Remote(
        ICanTell coordinator,
        string name,
        WorkerIdentity identity,
        Action<string> say,
        Action<Depart> onDeparture
    ) => PropsOf(() => new WorkerActor(coordinator, name, identity, say, onDeparture));

    public void Dispose()
    {
        threads?.Dispose();
        threads = null;
    }

    protected override void PreStart()
    {
        Timers.StartPeriodicTimer(nameof(HeartbeatDue), new HeartbeatDue(), Protocol.Heartbeat);
        Decide(new HeartbeatDue());
    }

    protected override void PostStop() => Dispose();

    protected override void OnReceive(object message)
    {
        if (message is Drain drain)
        {
            Timers.StartSingleTimer(nameof(Drain), new DrainExpired(), drain.Patience);
            Decide(new DrainRequested());
            return;
        }

        Decide(message as Event ?? new Received(message));
    }

    private static Props PropsOf(Func<WorkerActor> create) => Props.CreateBy(new Producer<WorkerActor>(create));

    // An exception that escaped would make Akka restart the actor and tell no one. The machine bounds this recursion by giving up.
    private void Decide(Event happened)
    {
        Exception? fault = null;
        List<Effect> effects = [];
        try
        {
            effects = machine.Handle(happened, clock.Read());
        }
        catch (Exception) when (happened is FaultOccurred unhandled)
        {
            // The machine cannot even give up, most likely for want of memory.
            Act(new Depart(Departure.Failed, unhandled.Cause));
            Act(new Send(new WorkerFailed(unhandled.Cause, GaveUp: true)));
        }
        catch (Exception failure)
        {
            fault = failure;
        }

        // One effect that fails must not hold back the others, least of all a departure.
        foreach (Effect effect in effects)
        {
            try
            {
                Act(effect);
            }
            catch (Exception failure)
            {
                fault ??= failure;
            }
        }

        if (fault is not null)
        {
            Decide(new FaultOccurred(Failures.Describe(fault)));
        }
    }

    private void Act(Effect effect)
    {
        IActorRef self = Self;
        switch (effect)
        {
            case Send send:
                coordinator.Tell(send.Message, self);
                break;
            case Decode decode:
                new Thread(() => self.Tell(JobDecoder.Decode(decode.Load, decode.Bytes, identity.AllowsCode), self))
                {
                    IsBackground = true,
                }.Start();
                break;
            case ComputeChunk work:
                // Started here and not in the constructor, where a failure to start them could not be reported.
                threads ??= new ComputeThreads(identity.Threads, outcome => self.Tell(outcome, self));
                threads.Run(work);
                break;
            case CancelChunks:
                threads?.CancelAll();
                break;
            case Say notice:
                say(notice.Text);
                break;
            case Depart departure:
                Context.Stop(self);
                onDeparture(departure);
                break;
        }
    }

    /// <summary>Asks the worker to finish the chunks that it holds, for at most this long, and leave.</summary>
    internal sealed record Drain(TimeSpan Patience);
}
