namespace DistBootstrap.Coordinator;

/// <param name="Workers">Those that are answering, the coordinator's own among them.</param>
/// <param name="Threads">Of those workers.</param>
/// <param name="Losses">How often a worker has been lost.</param>
internal sealed record Attendance(int Workers, int Threads, int Losses);

/// <summary>What other threads may read of the workers.</summary>
internal sealed class WorkerTally
{
    private readonly Lock gate = new();
    private readonly OrderedDictionary<string, (string Address, int Chunks)> byProcess = [];

    public Attendance Attendance { get; set; } = new(0, 0, 0);

    /// <summary>The chunks that each process finished, under the last address that it had.</summary>
    public (string Address, int Chunks)[] Workers
    {
        get
        {
            lock (gate)
            {
                return [.. byProcess.Values];
            }
        }
    }

    public void Count(string process, string address)
    {
        lock (gate)
        {
            byProcess[process] = (address, byProcess.GetValueOrDefault(process).Chunks + 1);
        }
    }
}
