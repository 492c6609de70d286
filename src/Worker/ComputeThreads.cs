using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.InteropServices;
using DistBootstrap.Messages;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Inference.Jobs;

namespace DistBootstrap.Worker;

/// <summary>Runs chunks on dedicated threads. On the thread pool they would starve the cluster's heartbeats.</summary>
internal sealed class ComputeThreads : IDisposable
{
    private const int StackBytes = 16 << 20;

    private readonly BlockingCollection<Work> queue = [];
    private readonly Action<IMessage> report;

    /// <param name="count">How many threads.</param>
    /// <param name="report">Gets a <see cref="ChunkFinished"/> or a <see cref="ChunkFailed"/> for each chunk that is not cancelled.</param>
    public ComputeThreads(int count, Action<IMessage> report)
    {
        this.report = report;
        for (int i = 0; i < count; i++)
        {
            new Thread(Serve, StackBytes) { IsBackground = true, Name = "compute" }.Start();
        }
    }

    public void Run(IJob job, RunChunk chunk, ReadOnlyMemory<byte> input, CancellationToken cancellation) =>
        queue.Add(new Work(job, chunk, input, cancellation), CancellationToken.None);

    public void Dispose() => queue.CompleteAdding();

    private void Serve()
    {
        (IJob? job, IChunkRunner? runner) = (null, null);
        foreach ((IJob next, RunChunk chunk, ReadOnlyMemory<byte> input, CancellationToken cancellation) in queue.GetConsumingEnumerable())
        {
            try
            {
                cancellation.ThrowIfCancellationRequested();
                if (runner is null || job != next)
                {
                    runner?.Dispose();
                    (job, runner) = (next, null);
                    runner = next.CreateRunner();
                }

                long started = Stopwatch.GetTimestamp();
                var results = new double[chunk.Count * next.Width];
                runner.Run(chunk.First, chunk.Count, MemoryMarshal.Cast<byte, double>(input.Span), results, cancellation);
                report(ChunkFinished.Of(chunk.Job, chunk.First, results, Stopwatch.GetElapsedTime(started).TotalSeconds));
            }
            catch (Exception failure)
            {
                // A runner that was stopped part-way is not trusted again.
                job = null;
                if (!cancellation.IsCancellationRequested)
                {
                    bool isBadInput = failure is InputException;
                    report(
                        new ChunkFailed(
                            chunk.Job,
                            chunk.First,
                            isBadInput ? failure.Message : $"{failure.GetType().Name}: {failure.Message}",
                            isBadInput
                        )
                    );
                }
            }
        }

        runner?.Dispose();
    }

    private sealed record Work(IJob Job, RunChunk Chunk, ReadOnlyMemory<byte> Input, CancellationToken Cancellation);
}
