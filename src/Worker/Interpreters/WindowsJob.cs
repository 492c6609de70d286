using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Runtime.Versioning;

namespace DistBootstrap.Worker.Interpreters;

/// <summary>A job object that is never closed, so that Windows ends its processes when it closes ours.</summary>
[SupportedOSPlatform("windows")]
internal static partial class WindowsJob
{
    private const int ExtendedLimits = 9;
    private const int KillOnClose = 0x2000;

    // JOBOBJECT_EXTENDED_LIMIT_INFORMATION on a 64-bit system, in 32-bit words.
    private const int LimitWords = 36;
    private const int FlagsAt = 4;

    private static readonly Lazy<nint> Handle = new(Create);

    public static void Add(Process process)
    {
        if (!AssignProcessToJobObject(Handle.Value, process.Handle) && !process.HasExited)
        {
            throw new Win32Exception();
        }
    }

    private static nint Create()
    {
        Span<int> limits = stackalloc int[LimitWords];
        limits[FlagsAt] = KillOnClose;
        nint job = CreateJobObjectW(0, 0);
        return job != 0 && SetInformationJobObject(job, ExtendedLimits, limits, LimitWords * sizeof(int))
            ? job
            : throw new Win32Exception();
    }

    [LibraryImport("kernel32", SetLastError = true)]
    private static partial nint CreateJobObjectW(nint attributes, nint name);

    [LibraryImport("kernel32", SetLastError = true)]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool SetInformationJobObject(nint job, int kind, ReadOnlySpan<int> information, int bytes);

    [LibraryImport("kernel32", SetLastError = true)]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool AssignProcessToJobObject(nint job, nint process);
}
