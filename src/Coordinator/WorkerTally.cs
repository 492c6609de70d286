namespace DistBootstrap.Coordinator;

/// <param name="Workers">Those that are answering, the coordinator's own among them.</param>
/// <param name="Threads">Of those workers.</param>
/// <param name="Losses">How often a worker has been lost.</param>
internal sealed record Attendance(int Workers, int Threads, int Losses);

/// <summary>What other threads may read of the workers.</summary>
internal sealed class WorkerTally
{
    /// <summary>Stands for both the address and the process of the coordinator's own worker.</summary>
    public const string Local = "local";

    private readonly Lock gate = new();
    private readonly OrderedDictionary<string, (string Address, int Chunks)> byProcess = [];
    private readonly Dictionary<string, string> interpreters = [];

    public Attendance Attendance { get; set; } = new(0, 0, 0);

    /// <summary>The chunks that each process finished, under the last address that it had.</summary>
    public (string Address, int Chunks, string? Interpreter)[] Workers
    {
        get
        {
            lock (gate)
            {
                return [.. byProcess.Select(own => (own.Value.Address, own.Value.Chunks, interpreters.GetValueOrDefault(own.Key)))];
            }
        }
    }

    /// <summary>The version that a process runs a study's own code with; null for a job that has none.</summary>
    public void NoteInterpreter(string process, string? version)
    {
        if (version is not null)
        {
            lock (gate)
            {
                interpreters[process] = version;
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
