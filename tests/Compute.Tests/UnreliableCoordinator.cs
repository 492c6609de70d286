using System.Runtime.InteropServices;
using DistBootstrap.Messages;
using DistBootstrap.Worker.State;

namespace DistBootstrap.Compute.Tests;

/// <summary>
/// Runs three jobs through one worker's machine, over a network that loses, repeats, reorders and damages, with threads that
/// finish late or fail. It checks every effect on the way.
/// </summary>
internal sealed class UnreliableCoordinator
{
    private const int Jobs = 3;
    private const int Units = 6;
    private const int InputPerUnit = 2;
    private const int UnitBytes = InputPerUnit * sizeof(double);

    private static readonly byte[] Written = Pieces.RandomSource(40);
    private static readonly byte[] Inputs = Pieces.RandomSource(Jobs * Units * UnitBytes);

    private readonly Random random;
    private readonly double loss;
    private readonly WorkerMachine machine = new(new WorkerIdentity(2), null, 0);
    private readonly List<Event> pending = [];
    private readonly List<Event> delivered = [];
    private readonly HashSet<long> finished = [];
    private readonly HashSet<RunChunk> computing = [];
    private long job = 1;
    private int faultsReported;
    private bool draining;
    private Depart? departure;

    public UnreliableCoordinator(int seed)
    {
        random = new Random(seed);
        loss = 0.3 * random.NextDouble();
    }

    public Departure Run()
    {
        for (int step = 0; departure is null; step++)
        {
            Assert.True(step < 200_000, "The worker makes no progress.");
            Handle(NextEvent());
        }

        Assert.Equal(departure.How == Departure.Failed, faultsReported == WorkerMachine.FatalFaults);
        Assert.True(departure.How != Departure.Drained || (draining && computing.Count == 0), "It left with work in hand.");
        Assert.All(pending.Append(new HeartbeatDue()), late => Assert.Empty(machine.Handle(late, 0)));
        return departure.How;
    }

    // Each job has its own stretch of the inputs, so that another job's bytes would be noticed.
    private static byte[] InputOf(long job) => Inputs.AsSpan((int)(job - 1) * Units * UnitBytes, Units * UnitBytes).ToArray();

    private Event NextEvent()
    {
        switch (random.Next(2000))
        {
            case 0:
                draining = true;
                return new DrainRequested();
            case < 5:
                return new FaultOccurred("injected");
            case var roll when roll < 150 || pending.Count == 0:
                return new HeartbeatDue();
            case < 250 when delivered.Count > 0:
                // A repeat this late may belong to an earlier job.
                return delivered[random.Next(delivered.Count)];
            default:
                int index = random.Next(pending.Count);
                Event next = pending[index];
                pending.RemoveAt(index);
                delivered.Add(next);
                return next;
        }
    }

    private void Handle(Event happened)
    {
        List<Effect> effects = machine.Handle(happened, 0);
        if (happened is FaultOccurred)
        {
            Assert.Single(effects, effect => effect is Send { Message: WorkerFailed { Cause: "injected" } });
            Assert.Single(effects, effect => effect is Say or Depart { Reason: "injected" });
        }

        if (draining && happened is Received { Message: RunChunk })
        {
            Assert.Empty(effects);
        }

        effects.ForEach(Act);
    }

    private void Act(Effect effect)
    {
        Assert.Null(departure);
        switch (effect)
        {
            case Send send:
                Check(send.Message);
                if (random.NextDouble() >= loss)
                {
                    Answer(send.Message);
                }

                break;
            case Decode decode:
                Assert.Equal(Written, decode.Bytes);
                var decoded = new JobDecoded(decode.Load.Job, decode.Load.Sha256, new SquaresJob(Units) { InputPerGrain = InputPerUnit });
                pending.Add(random.Next(30) == 0 ? new DecodingFailed(decode.Load.Job, "unreadable") : decoded);
                break;
            case ComputeChunk { Chunk: var chunk } work:
                Assert.Equal(
                    InputOf(chunk.Job).AsSpan((int)chunk.First * UnitBytes, UnitBytes),
                    MemoryMarshal.AsBytes(work.Input.AsSpan())
                );
                computing.Add(chunk);
                var computed = new ChunkComputed(chunk, [chunk.Job, chunk.First], 0);
                pending.Add(random.Next(10) == 0 ? new ComputingFailed(chunk, "thrown", IsBadInput: false) : computed);
                break;
            case CancelChunks:
                // Their outcomes stay pending, as one does that was already in the actor's mailbox.
                computing.Clear();
                break;
            case Depart depart:
                departure = depart;
                break;
        }
    }

    private void Check(object message)
    {
        switch (message)
        {
            case ReadyReported ready:
                Assert.All(computing, chunk => Assert.True(chunk.Job == ready.Job && ready.Held.Contains(chunk.First)));
                break;
            case ChunkFinished result:
                Assert.Equal([result.Job, result.First], result.Results());
                computing.Remove(new RunChunk(result.Job, result.First, 1));
                break;
            case ChunkFailed failed:
                computing.Remove(new RunChunk(failed.Job, failed.First, 1));
                break;
            case WorkerFailed failed:
                faultsReported++;
                Assert.Equal(faultsReported == WorkerMachine.FatalFaults, failed.GaveUp);
                break;
        }
    }

    private void Answer(object message)
    {
        switch (message)
        {
            case Join:
                Tell(new Welcomed(""));
                break;
            case ReadyReported when job > Jobs:
                Tell(new Dismiss(""));
                break;
            case ReadyReported ready when ready.Job != job:
                Tell(new LoadJob(job, $"hash {job}", Written.Length));
                break;
            case ReadyReported:
                foreach (int unit in Enumerable.Range(0, Units).Where(unit => !finished.Contains(unit)).Take(3))
                {
                    Tell(new RunChunk(job, unit, 1));
                }

                break;
            case FetchPiece fetch:
                PieceSent piece = Pieces.Answer(fetch, fetch.OfInput ? InputOf(fetch.Job) : Written);
                Tell(random.Next(10) == 0 ? piece with { Bytes = new byte[fetch.Length] } : piece);
                break;
            case ChunkFinished result when result.Job == job:
                finished.Add(result.First);
                if (finished.Count == Units)
                {
                    finished.Clear();
                    job++;
                }

                break;
        }
    }

    private void Tell(object message)
    {
        if (random.NextDouble() >= loss)
        {
            pending.AddRange(Enumerable.Repeat(new Received(message), random.Next(8) == 0 ? 2 : 1));
        }
    }
}
