using DistBootstrap.Stats.Inference.Jobs;

namespace DistBootstrap.Worker.State;

/// <summary>What lasts as long as the worker's process, through any number of actor systems.</summary>
internal sealed class WorkerIdentity(int threads)
{
    public int Threads => threads;

    public string Process { get; } = Guid.NewGuid().ToString("N");

    /// <summary>The last job that was downloaded, so that rejoining a restarted coordinator costs no transfer.</summary>
    public (string Sha256, IJob Job)? Cached { get; set; }
}
