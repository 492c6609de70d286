using System.IO.Hashing;
using Akka.Actor;
using Akka.TestKit;
using Akka.TestKit.Xunit2;
using DistBootstrap.Coordinator;
using DistBootstrap.Coordinator.Scheduling;
using DistBootstrap.Messages;
using DistBootstrap.Stats.Inference.Jobs;
using DistBootstrap.Worker;

namespace DistBootstrap.Compute.Tests;

public class ActorTests() : TestKit("akka.test.single-expect-default = 30s")
{
    private readonly List<double> folded = [];

    [Fact]
    public async Task Coordinator_WithTwoRealWorkers_FoldsEveryUnitInOrder()
    {
        IActorRef coordinator = Sys.ActorOf(CoordinatorActor.For(new WorkerTally(), _ => { }));
        Sys.ActorOf(WorkerActor.Local(coordinator, 2));
        Sys.ActorOf(WorkerActor.Local(coordinator, 1));

        Assert.Equal(Ending.Finished, (await Start(coordinator, new SquaresJob(500))).How);
        Assert.Equal(Enumerable.Range(0, 500).Select(unit => (double)unit * unit), folded);
    }

    [Fact]
    public async Task Coordinator_EndsAJobWhoseUnitThrows_WithTheUnitAndTheCause()
    {
        IActorRef coordinator = Sys.ActorOf(CoordinatorActor.For(new WorkerTally(), _ => { }));
        Sys.ActorOf(WorkerActor.Local(coordinator, 2));

        Assert.Matches("squares 1 to 1 .*DivideByZeroException", (await Start(coordinator, new SquaresJob(50, poisoned: 0))).Cause);
    }

    [Fact]
    public async Task Coordinator_StopsWhenAResultCannotBeStored()
    {
        IActorRef coordinator = Sys.ActorOf(CoordinatorActor.For(new WorkerTally(), _ => { }));
        Sys.ActorOf(WorkerActor.Local(coordinator, 1));

        await Assert.ThrowsAsync<IOException>(() =>
            Start(coordinator, new SquaresJob(50), (_, _) => throw new IOException("The disk is full."))
        );
    }

    [Fact]
    public async Task Coordinator_IgnoresAnotherJobsResults_AndStrangers()
    {
        IActorRef coordinator = Sys.ActorOf(CoordinatorActor.For(new WorkerTally(), _ => { }));
        Task<End> ending = Start(coordinator, new SquaresJob(1));
        coordinator.Tell(new Join(Build.Id, "test", 1));
        coordinator.Tell(new ReadyReported(0, []));
        long job = ((UseJob)FishForMessage(message => message is UseJob)).Job;
        coordinator.Tell(new ReadyReported(job, []));
        FishForMessage(message => message is RunChunk);
        coordinator.Tell(ChunkFinished.Of(job + 1, 0, [1], 0));
        coordinator.Tell(ChunkFinished.Of(job, 0, [2], 0), CreateTestProbe());
        coordinator.Tell(ChunkFinished.Of(job, 0, [3], 0));
        await ending;

        Assert.Equal([3], folded);
    }

    [Fact]
    public void Coordinator_RefusesAnotherBuild_NamingBoth()
    {
        Sys.ActorOf(CoordinatorActor.For(new WorkerTally(), _ => { })).Tell(new Join("0.0.9+abc", "test", 1));

        ExpectMsg<Refuse>(refusal =>
            refusal.Reason.Contains("0.0.9+abc", StringComparison.Ordinal) && refusal.Reason.Contains(Build.Id, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Worker_PullsFourPiecesAtATime_SkipsADamagedOne_AndChecksTheWhole()
    {
        TestProbe departures = CreateTestProbe();
        IgnoreMessages(message => message is Join or ReadyReported);
        IActorRef worker = Sys.ActorOf(
            WorkerActor.For(TestActor, new WorkerIdentity(1), () => { }, (_, reason) => departures.Ref.Tell(reason))
        );
        var bytes = new byte[Protocol.PieceBytes];
        PieceSent Piece(long index) => new(7, false, index * Protocol.PieceBytes, bytes, XxHash3.HashToUInt64(bytes));
        worker.Tell(new LoadJob(7, "not its hash", 5 * Protocol.PieceBytes));

        Assert.Equal([0, 1, 2, 3], ReceiveN(4).Cast<FetchPiece>().Select(fetch => fetch.Offset / Protocol.PieceBytes));
        worker.Tell(Piece(0) with { Hash = 1 });
        ExpectNoMsg(TimeSpan.FromMilliseconds(200));
        Enumerable.Range(0, 5).ToList().ForEach(index => worker.Tell(Piece(index)));
        Assert.Contains("hash does not match", departures.ExpectMsg<string>(), StringComparison.Ordinal);
    }

    private Task<End> Start(IActorRef coordinator, IJob job, Action<long, double[]>? fold = null)
    {
        var start = new StartJob(
            job,
            null,
            new Plan(0, job.Units, 1, 1, 16) { UnitName = job.UnitName },
            fold ?? ((_, results) => folded.AddRange(results)),
            new()
        );
        coordinator.Tell(start);
        return start.Ending.Task.WaitAsync(TimeSpan.FromSeconds(60));
    }

    private sealed class SquaresJob(int units, long poisoned = -1) : IJob, IChunkRunner
    {
        public long Units => units;

        public int Width => 1;

        public int Grain => 1;

        public string UnitName => "squares";

        public long InputPerGrain => 0;

        public void CopyInput(long offset, Span<double> destination) => throw new NotSupportedException();

        public void Write(BinaryWriter writer) => throw new NotSupportedException();

        public IChunkRunner CreateRunner() => this;

        public void Run(long firstUnit, int count, ReadOnlySpan<double> input, Span<double> results, CancellationToken cancellation)
        {
            for (int i = 0; i < count; i++)
            {
                results[i] = firstUnit + i == poisoned ? throw new DivideByZeroException() : (firstUnit + i) * (firstUnit + i);
            }
        }

        public void Dispose() { }
    }
}
