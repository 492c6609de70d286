using System.Diagnostics;

namespace DistBootstrap.Worker.Interpreters;

/// <summary>A process that ends when this one does, even if this one is killed and that one is in an endless loop.</summary>
internal sealed class TetheredProcess : IDisposable
{
    // The shell's input is a pipe that only we hold, so it ends when we do. $0 is the folder.
    private const string Tether = """
        exec 3<&0 </dev/null 2>&1
        "$@" 3<&- &
        child=$!
        trap '' HUP INT PIPE TERM
        { read -r _ <&3; kill -9 $child; } >/dev/null 2>&1 &
        watcher=$!
        wait $child
        status=$?
        kill -9 $watcher
        rm -rf -- "$0"
        exit $status
        """;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly Process process;
    private readonly string folder;
    private readonly Thread[] readers;

    /// <param name="start">What to run.</param>
    /// <param name="folder">Its own, which is deleted after it.</param>
    /// <param name="hear">Gets what it prints.</param>
    public TetheredProcess(ProcessStartInfo start, string folder, Action<string> hear)
    {
        this.folder = folder;
        if (!OperatingSystem.IsWindows())
        {
            foreach ((int at, string argument) in new[] { "-c", Tether, folder, start.FileName }.Index())
            {
                start.ArgumentList.Insert(at, argument);
            }

            start.FileName = "/bin/sh";
        }

        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = start.CreateNoWindow = true;
        process = Process.Start(start)!;
        if (OperatingSystem.IsWindows())
        {
            WindowsJob.Add(process);
            process.StandardInput.Close();
        }

        readers =
        [
            .. new[] { process.StandardOutput, process.StandardError }.Select(output => new Thread(() => Drain(output, hear))
            {
                IsBackground = true,
            }),
        ];
        Array.ForEach(readers, reader => reader.Start());
    }

    public bool HasExited => process.HasExited;

    /// <summary>Its exit code, once its output has been heard; null if it goes on running.</summary>
    public int? WaitForExit()
    {
        bool hasExited = process.WaitForExit(Patience);
        Array.ForEach(readers, reader => reader.Join(Patience / 5));
        return hasExited ? process.ExitCode : null;
    }

    public void Dispose()
    {
        // The tree goes whole, with any processes that the code has started.
        process.Kill(entireProcessTree: true);
        process.WaitForExit(Patience);
        process.StandardInput.Close();
        process.Dispose();
        try
        {
            Directory.Delete(folder, recursive: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The shell has deleted it, or Windows still holds a file in it.
        }
    }

    private static void Drain(StreamReader output, Action<string> hear)
    {
        using (output)
        {
            var buffer = new char[4096];
            while (output.Read(buffer) is > 0 and var length)
            {
                hear(new string(buffer, 0, length));
            }
        }
    }
}
