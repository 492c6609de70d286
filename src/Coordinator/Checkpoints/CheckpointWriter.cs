using System.Runtime.ExceptionServices;

namespace DistBootstrap.Coordinator.Checkpoints;

/// <summary>
/// Commits results in batches on a thread of its own, so that a slow disk does not keep the coordinator from its workers. A failure is
/// thrown by the next call.
/// </summary>
internal sealed class CheckpointWriter : IDisposable
{
    /// <summary>256 MB. With this much waiting, adding waits for the disk.</summary>
    private const long MostWaitingDoubles = 32 << 20;

    private static readonly TimeSpan BetweenCommits = TimeSpan.FromMilliseconds(100);

    private readonly object gate = new();
    private readonly ManualResetEventSlim closing = new(false, spinCount: 0);
    private readonly Thread thread;
    private List<double[]> waiting = [];
    private long waitingDoubles;
    private ExceptionDispatchInfo? failure;

    /// <param name="commit">Stores stretches durably, in order.</param>
    public CheckpointWriter(Action<List<double[]>> commit)
    {
        thread = new Thread(() => Serve(commit)) { IsBackground = true, Name = "checkpoint" };
        thread.Start();
    }

    /// <summary>The array must not change afterwards.</summary>
    public void Add(double[] results)
    {
        lock (gate)
        {
            while (waitingDoubles > MostWaitingDoubles && failure is null)
            {
                Monitor.Wait(gate);
            }

            failure?.Throw();
            waiting.Add(results);
            waitingDoubles += results.Length;
        }
    }

    /// <summary>Returns once everything is stored.</summary>
    public void Finish()
    {
        Dispose();
        failure?.Throw();
    }

    public void Dispose()
    {
        closing.Set();
        thread.Join();
    }

    private void Serve(Action<List<double[]>> commit)
    {
        try
        {
            for (bool isLast = false; !isLast;)
            {
                isLast = closing.Wait(BetweenCommits);
                if (Take() is [_, ..] batch)
                {
                    commit(batch);
                }
            }
        }
        catch (Exception thrown)
        {
            failure = ExceptionDispatchInfo.Capture(thrown);
            Take();
        }
    }

    private List<double[]> Take()
    {
        lock (gate)
        {
            List<double[]> batch = waiting;
            (waiting, waitingDoubles) = ([], 0);
            Monitor.PulseAll(gate);
            return batch;
        }
    }
}
