using System.Runtime;

namespace DistBootstrap.Cli.Terminal;

/// <summary>
/// Most of a small run is compiling. The runtime can note which methods a command needed, and compile them on another core the next
/// time. The note names only methods, and a run that cannot keep one is only slower.
/// </summary>
internal sealed class StartupProfile : IDisposable
{
    private readonly string kept;
    private readonly string own;

    // Two runs must never write one file, so each takes it under a name of its own. A run that crashes leaves none behind.
    private StartupProfile(string folder, string command)
    {
        kept = Path.Combine(folder, command + ".profile");
        own = Path.Combine(folder, $"{command}.{Random.Shared.NextInt64():x}");
        Directory.CreateDirectory(folder);
        if (File.Exists(kept))
        {
            File.Move(kept, own);
        }

        ProfileOptimization.SetProfileRoot(folder);
        ProfileOptimization.StartProfile(Path.GetFileName(own));
        File.Delete(own);
    }

    /// <summary>Whether the command ran to its end, which makes the note worth keeping.</summary>
    public bool IsComplete { get; set; }

    /// <summary>Null where there is nowhere to keep one, and for a worker, which starts once for a long life.</summary>
    public static StartupProfile? Begin(string[] arguments)
    {
        try
        {
            return arguments is [not "worker" and [_, ..] command, ..] && IsWord(command) && Folder() is [_, ..] folder
                ? new StartupProfile(folder, command)
                : null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public void Dispose()
    {
        ProfileOptimization.StartProfile(null);
        try
        {
            if (IsComplete)
            {
                File.Move(own, kept, overwrite: true);
            }
            else
            {
                File.Delete(own);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The runtime writes none on a single core or a full disk.
        }
    }

    private static bool IsWord(string text)
    {
        foreach (char letter in text)
        {
            if (!char.IsAsciiLetterLower(letter))
            {
                return false;
            }
        }

        return true;
    }

    private static string? Folder()
    {
        static string? Variable(string name) => Environment.GetEnvironmentVariable(name);
        static string? Under(string? parent, string path) => Path.IsPathRooted(parent) ? Path.Combine(parent, path) : null;
        return Variable("DISTBOOTSTRAP_CACHE")
            ?? (
                OperatingSystem.IsWindows() ? Under(Variable("LOCALAPPDATA"), "distbootstrap")
                : OperatingSystem.IsMacOS() ? Under(Variable("HOME"), "Library/Caches/distbootstrap")
                : Under(Variable("XDG_CACHE_HOME"), "distbootstrap") ?? Under(Variable("HOME"), ".cache/distbootstrap")
            );
    }
}
