using System.Diagnostics;
using System.Runtime.ExceptionServices;
using DistBootstrap.Coordinator.Scheduling;
using DistBootstrap.Stats.Inference.Jobs;

namespace DistBootstrap.Coordinator;

/// <summary>
/// Begins a local job on plain threads, since most jobs end sooner than an actor system could start. It retries nothing: at a chunk's
/// first failure it stops, and the actors take the job from there.
/// </summary>
/// <param name="job">What to compute.</param>
/// <param name="plan">Its units.</param>
/// <param name="fold">Gets each stretch of results in order, one call at a time.</param>
/// <param name="isOver">Asked before each chunk is cut.</param>
internal sealed class HeadStart(IJob job, Plan plan, Action<long, double[]> fold, Func<bool> isOver)
{
    private readonly Lock gate = new();
    private readonly Dictionary<long, double[]> unfolded = [];
    private long uncut = plan.First;
    private long folded = plan.First;
    private bool hasFailed;
    private ExceptionDispatchInfo? foldingFault;

    /// <summary>Returns the first unit that it did not fold. It folds nothing after it has returned or thrown.</summary>
    public long Run(int threads, CancellationToken cancellation)
    {
        int count = (int)Math.Min(threads, GrainsLeft());
        var ended = new CountdownEvent(count);
        for (int i = 0; i < count; i++)
        {
            new Thread(() => Serve(count, ended, cancellation), IChunkRunner.StackBytes) { IsBackground = true, Name = "compute" }.Start();
        }

        WaitHandle.WaitAny([ended.WaitHandle, cancellation.WaitHandle]);
        lock (gate)
        {
            foldingFault?.Throw();
            cancellation.ThrowIfCancellationRequested();
            return folded;
        }
    }

    private long GrainsLeft() => (plan.Units - uncut + plan.Grain - 1) / plan.Grain;

    private void Serve(int threads, CountdownEvent ended, CancellationToken cancellation)
    {
        try
        {
            using IChunkRunner runner = job.CreateRunner();
            (double secondsPerUnit, int largest) = (0, 0);
            while (Cut(threads, secondsPerUnit, largest) is (var first, > 0 and var count))
            {
                long started = Stopwatch.GetTimestamp();
                var results = new double[count * plan.Width];
                runner.Run(first, count, [], results, cancellation);
                (secondsPerUnit, largest) = (Stopwatch.GetElapsedTime(started).TotalSeconds / count, Math.Max(largest, count));
                Accept(first, results, cancellation);
            }
        }
        catch (Exception)
        {
            Volatile.Write(ref hasFailed, true);
        }
        finally
        {
            ended.Signal();
        }
    }

    private (long First, int Count) Cut(int threads, double secondsPerUnit, int largest)
    {
        lock (gate)
        {
            long grains = hasFailed || isOver() ? 0 : ChunkSize.Grains(plan, threads, GrainsLeft(), secondsPerUnit, largest);
            int count = (int)Math.Min(grains * plan.Grain, plan.Units - uncut);
            uncut += count;
            return (uncut - count, count);
        }
    }

    private void Accept(long first, double[] results, CancellationToken cancellation)
    {
        lock (gate)
        {
            cancellation.ThrowIfCancellationRequested();
            unfolded[first] = results;
            try
            {
                while (foldingFault is null && unfolded.Remove(folded, out double[]? next))
                {
                    fold(folded, next);
                    folded += next.Length / plan.Width;
                }
            }
            catch (Exception failure)
            {
                (foldingFault, hasFailed) = (ExceptionDispatchInfo.Capture(failure), true);
            }
        }
    }
}
