using DistBootstrap.Stats;

namespace DistBootstrap.Coordinator.Checkpoints;

/// <summary>An --out folder that no other run is using. The system lets go of the lock however the process ends.</summary>
internal sealed class RunFolder : IDisposable
{
    private readonly FileStream held;

    public RunFolder(string path)
    {
        Path = path;
        string lockFile = File(".lock");
        try
        {
            Directory.CreateDirectory(path);
            held = new FileStream(lockFile, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException failure) when (System.IO.File.Exists(lockFile))
        {
            throw new InputException($"--out {path} is in use by another run.", "Wait for it to end, or use another folder.", failure);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"--out '{path}' cannot be written: {failure.Message}", "Name a folder that is yours.", failure);
        }
    }

    public string Path { get; }

    public string File(string name) => System.IO.Path.Combine(Path, name);

    public void Dispose() => held.Dispose();
}
