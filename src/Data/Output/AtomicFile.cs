using System.IO.Compression;
using System.Text;
using DistBootstrap.Stats;

namespace DistBootstrap.Data.Output;

/// <summary>Writes beside the target and renames, so that a reader sees the old file or the new and never half of one.</summary>
internal static class AtomicFile
{
    public static void Write(string path, Action<Stream> write)
    {
        // Renaming over a device would replace it.
        if (path == "-" || (path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal)))
        {
            using Stream device = path == "-" ? Console.OpenStandardOutput() : File.OpenWrite(path);
            write(device);
            return;
        }

        string partial = $"{path}.{Environment.ProcessId}.partial";
        FileStream stream = Create(path, partial);
        try
        {
            using (stream)
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(partial, path, overwrite: true);
        }
        finally
        {
            File.Delete(partial);
        }
    }

    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
        {
            using Stream? compressed = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase)
                ? new GZipStream(stream, CompressionLevel.Fastest, leaveOpen: true)
                : null;
            using var writer = new StreamWriter(compressed ?? stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true) { NewLine = "\n" };
            write(writer);
        });

    /// <summary>Refuses an output that is one of the inputs.</summary>
    public static void RefuseOverwriting(string flag, string path, params string?[] inputs)
    {
        static string Resolved(string file) =>
            (File.Exists(file) ? File.ResolveLinkTarget(file, returnFinalTarget: true)?.FullName : null) ?? Path.GetFullPath(file);
        if (path == "" || (path != "-" && inputs.OfType<string>().Any(input => input != "" && Resolved(input) == Resolved(path))))
        {
            throw new InputException($"{flag} '{path}' is empty or is an input of this command.", "Name a new file.");
        }
    }

    private static FileStream Create(string path, string partial)
    {
        const string Remedy = "Name a file in a folder that exists and is yours.";
        if (Directory.Exists(path))
        {
            throw new InputException($"Cannot write '{path}': It is a folder.", Remedy);
        }

        try
        {
            return File.Create(partial);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            string reason = failure.Message.Replace(partial, path, StringComparison.Ordinal);
            throw new InputException($"Cannot write '{path}': {reason}", Remedy, failure);
        }
    }
}
