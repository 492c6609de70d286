using DistBootstrap.Stats;

namespace DistBootstrap.Coordinator.Checkpoints;

/// <summary>An --out folder that no other run is using. The system lets go of the lock however the process ends.</summary>
internal sealed class RunFolder : IDisposable
{
    private readonly FileStream held;
    private readonly FolderLease lease;

    public RunFolder(string path)
    {
        Path = path;
        held = Lock();
        try
        {
            lease = FolderLease.LiveElsewhere(path) is { } machine ? throw InUse($"a run on {machine}", null) : new FolderLease(path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw Unwritable(failure);
        }
        finally
        {
            if (lease is null)
            {
                held.Dispose();
            }
        }
    }

    public string Path { get; }

    public string File(string name) => System.IO.Path.Combine(Path, name);

    /// <summary>Called before writing, since a run that was frozen may have been taken for dead.</summary>
    public void RequireHeld()
    {
        if (!lease.IsHeld)
        {
            throw new IOException($"Another run has taken over {Path}, or its {FolderLease.FileName} was removed. This run has stopped.");
        }
    }

    public void Dispose()
    {
        lease.Dispose();
        held.Dispose();
    }

    private FileStream Lock()
    {
        string lockFile = File(".lock");
        try
        {
            Directory.CreateDirectory(Path);
            return new FileStream(lockFile, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException failure) when (System.IO.File.Exists(lockFile))
        {
            throw InUse("another run", failure);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Unwritable(failure);
        }
    }

    private InputException InUse(string user, Exception? cause) =>
        new($"--out {Path} is in use by {user}.", "Wait for it to end, or use another folder.", cause);

    private InputException Unwritable(Exception cause) =>
        new($"--out '{Path}' cannot be written: {cause.Message}", "Name a folder that is yours and has room.", cause);
}
