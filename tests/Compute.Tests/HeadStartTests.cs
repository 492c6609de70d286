using DistBootstrap.Coordinator;
using DistBootstrap.Coordinator.Scheduling;
using DistBootstrap.Stats.Inference.Jobs;
using DistBootstrap.Worker;

namespace DistBootstrap.Compute.Tests;

public class HeadStartTests
{
    private const int Units = 3000;

    private readonly List<double> folded = [];

    [Theory]
    [InlineData(0, 1)]
    [InlineData(17, 5)]
    [InlineData(Units, 5)]
    public void AJob_IsFoldedOnceAndInOrder(int first, int threads)
    {
        void Note(long at, double[] results)
        {
            Assert.Equal(first + folded.Count, at);
            folded.AddRange(results);
        }

        Assert.Equal(Units, new HeadStart(new SquaresJob(Units), PlanFrom(first), Note, () => false).Run(threads, default));
        Assert.Equal(Squares(Units)[first..], folded);
    }

    [Fact]
    public void AChunkThatFails_IsLeftForTheActors()
    {
        long next = new HeadStart(new SquaresJob(Units, poisoned: 1500), PlanFrom(0), Fold, () => false).Run(3, default);

        Assert.InRange(next, 1500 - 64, 1500);
        Assert.Equal(Squares((int)next), folded);
    }

    [Fact]
    public void AFoldThatFails_IsThrown_AndNothingFollowsIt()
    {
        int calls = 0;
        var start = new HeadStart(new SquaresJob(Units), PlanFrom(0), (_, _) => throw new IOException($"{++calls}"), () => false);

        Assert.Equal("1", Assert.Throws<IOException>(() => start.Run(3, default)).Message);
    }

    [Fact]
    public void Cancelling_StopsTheFolding()
    {
        using var source = new CancellationTokenSource();
        void FoldAndCancel(long first, double[] results)
        {
            Fold(first, results);
            source.Cancel();
        }

        var start = new HeadStart(new SquaresJob(Units), PlanFrom(0), FoldAndCancel, () => false);

        Assert.Throws<OperationCanceledException>(() => start.Run(1, source.Token));
        Assert.Equal([0], folded);
    }

    [Fact]
    public void ALongJob_PassesToTheActors_AsOneLocalWorker()
    {
        var job = new WaitingJob();
        var settings = new SessionSettings(coordinator => WorkerActor.Local(coordinator, 2), null, 0, 0)
        {
            Threads = 2,
            HeadStart = TimeSpan.Zero,
        };
        using var session = new Session(settings, _ => { });

        session.Run(job, 0, Fold, default);

        Assert.Equal(Squares(Units), folded);
        Assert.InRange(job.Runners, 3, 4);
        Assert.Equal("local", Assert.Single(session.Tally.Workers).Address);
        Assert.Equal(new Attendance(1, 2, 0), session.Tally.Attendance);
    }

    private static Plan PlanFrom(int first) => new(first, Units, 1, 1, 64);

    private static List<double> Squares(int count) => [.. Enumerable.Range(0, count).Select(unit => (double)unit * unit)];

    private void Fold(long first, double[] results) => folded.AddRange(results);

    /// <summary>Slow on the first two threads, so that they cannot finish it.</summary>
    private sealed class WaitingJob() : SquaresJob(HeadStartTests.Units)
    {
        private int runners;

        public int Runners => runners;

        public override IChunkRunner CreateRunner() => Interlocked.Increment(ref runners) <= 2 ? new Slow(this) : this;
    }

    private sealed class Slow(IChunkRunner inner) : IChunkRunner
    {
        public void Run(long firstUnit, int count, ReadOnlySpan<double> input, Span<double> results, CancellationToken cancellation)
        {
            Thread.Sleep(100 * count);
            inner.Run(firstUnit, count, input, results, cancellation);
        }

        public void Dispose() { }
    }
}
