using System.Text;

namespace DistBootstrap.Coordinator.Checkpoints;

/// <summary>
/// Keeps out a run on another machine, whose file locks a network folder may not pass on. The holder names itself in a file and keeps
/// changing it. A file that stops changing was left by a run that died, so no two clocks are compared.
/// </summary>
internal sealed class FolderLease : IDisposable
{
    public const string FileName = ".owner";

    public static readonly TimeSpan Renewal = TimeSpan.FromSeconds(1);

    private const int RenewalsAwaited = 6;

    private readonly Lock gate = new();
    private readonly string path;
    private readonly string holder = $"{Environment.MachineName}\n{Environment.ProcessId}\n{Guid.NewGuid():N}\n";
    private readonly Timer timer;
    private long renewals;
    private bool isReleased;

    /// <summary>Takes the lease, whoever had it.</summary>
    public FolderLease(string folder)
    {
        path = Path.Combine(folder, FileName);
        Write(FileMode.Create);
        timer = new Timer(_ => WhileHeld(() => Write(FileMode.Open)), null, Renewal, Renewal);
    }

    /// <summary>False once another run has taken this one for dead.</summary>
    public bool IsHeld => Read(path).StartsWith(holder, StringComparison.Ordinal);

    /// <summary>The other machine whose run is using a folder, if there is one. On this machine the system's lock tells.</summary>
    public static string? LiveElsewhere(string folder)
    {
        string path = Path.Combine(folder, FileName);
        string first = Read(path);
        for (int wait = 0; first != "" && MachineIn(first) != Environment.MachineName && wait < RenewalsAwaited; wait++)
        {
            Thread.Sleep(Renewal);
            if (Read(path) is var now && now != first)
            {
                return now == "" ? null : MachineIn(now);
            }
        }

        return null;
    }

    public void Dispose()
    {
        timer.Dispose();
        WhileHeld(() =>
        {
            isReleased = true;
            File.Delete(path);
        });
    }

    private static string MachineIn(string lease) => lease.Split('\n')[0];

    // A network folder promises fresh contents only to a file that is opened afresh.
    private static string Read(string path)
    {
        try
        {
            using var reader = new StreamReader(
                new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete)
            );
            return reader.ReadToEnd();
        }
        catch (FileNotFoundException)
        {
            return "";
        }
    }

    // Renewing writes in place and at one length, which a full disk still allows.
    private void Write(FileMode mode)
    {
        using var file = new FileStream(path, mode, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);
        file.Write(Encoding.UTF8.GetBytes($"{holder}{renewals++:D12}\n"));
    }

    private void WhileHeld(Action act)
    {
        lock (gate)
        {
            try
            {
                if (!isReleased && IsHeld)
                {
                    act();
                }
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                // The lease then lapses, and the next commit reports what is wrong with the folder.
            }
        }
    }
}
