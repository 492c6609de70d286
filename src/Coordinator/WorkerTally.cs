namespace DistBootstrap.Coordinator;

/// <summary>The chunks that each process finished, under the last address that it had.</summary>
internal sealed class WorkerTally
{
    private readonly Lock gate = new();
    private readonly OrderedDictionary<string, (string Address, int Chunks)> byProcess = [];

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
