using System.Runtime.InteropServices;
using System.Text;

namespace DistBootstrap.Cli.Terminal;

/// <summary>
/// Makes output UTF-8 whatever the locale. A Windows console must also be told to obey the progress bar's escapes, and it outlives the
/// process, so both settings are put back for the programs that follow.
/// </summary>
internal sealed partial class Utf8Console : IDisposable
{
    private const int StandardErrorHandle = -12;
    private const uint ObeysEscapes = 4;

    private readonly uint codePage;
    private readonly uint? mode;

    public Utf8Console()
    {
        if (OperatingSystem.IsWindows())
        {
            codePage = GetConsoleOutputCP();
            nint console = GetStdHandle(StandardErrorHandle);
            mode = GetConsoleMode(console, out uint found) && SetConsoleMode(console, found | ObeysEscapes) ? found : null;
        }

        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
    }

    public void Dispose()
    {
        if (codePage != 0)
        {
            SetConsoleOutputCP(codePage);
        }

        if (mode is { } found)
        {
            SetConsoleMode(GetStdHandle(StandardErrorHandle), found);
        }
    }

    [LibraryImport("kernel32")]
    private static partial nint GetStdHandle(int which);

    [LibraryImport("kernel32")]
    private static partial uint GetConsoleOutputCP();

    [LibraryImport("kernel32")]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool SetConsoleOutputCP(uint codePage);

    [LibraryImport("kernel32")]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool GetConsoleMode(nint console, out uint mode);

    [LibraryImport("kernel32")]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool SetConsoleMode(nint console, uint mode);
}
