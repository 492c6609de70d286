using System.Runtime.InteropServices;
using DistBootstrap.Stats;

namespace DistBootstrap.Data.Formats;

/// <summary>The functions that we use of the ReadStat C library, which is loaded only when a file needs it.</summary>
internal static unsafe partial class ReadStat
{
    public const int Continue = 0;
    public const int Abort = 1;
    public const int SkipVariable = 2;

    private const string Library = "readstat";

    private static readonly string[] FileNames =
    [
        "libreadstat.so.1",
        "libreadstat.so",
        "libreadstat.dylib",
        "/opt/homebrew/lib/libreadstat.dylib",
        "/usr/local/lib/libreadstat.dylib",
        "readstat.dll",
        "libreadstat-1.dll",
    ];

    private static readonly Lazy<nint> Handle = new(() =>
    {
        string[] names = Environment.GetEnvironmentVariable("DISTBOOTSTRAP_READSTAT") is { Length: > 0 } chosen ? [chosen] : FileNames;
        nint handle = names.Select(name => NativeLibrary.TryLoad(name, out nint loaded) ? loaded : 0).FirstOrDefault(loaded => loaded != 0);
        NativeLibrary.SetDllImportResolver(typeof(ReadStat).Assembly, (name, _, _) => name == Library ? handle : 0);
        return handle;
    });

    public static bool IsInstalled => Handle.Value != 0;

    public static void Require(string file, string format)
    {
        if (!IsInstalled)
        {
            throw new InputException(
                $"{file} is a {format} file, and reading it needs the ReadStat library: {HowToInstall()}.",
                "DISTBOOTSTRAP_READSTAT names a copy elsewhere. Or export the file as CSV."
            );
        }
    }

    public static string? Text(byte* utf8) => Marshal.PtrToStringUTF8((nint)utf8);

    private static string HowToInstall()
    {
        if (OperatingSystem.IsMacOS())
        {
            return "brew install readstat";
        }

        if (OperatingSystem.IsWindows())
        {
            return "put readstat.dll from github.com/WizardMac/ReadStat on the PATH";
        }

        return File.Exists("/etc/debian_version")
            ? "sudo apt-get install libreadstat1"
            : "install your distribution's readstat package, or build github.com/WizardMac/ReadStat";
    }

    /// <summary>Calls one of the library's readstat_set_… or readstat_parse_… functions, which differ only in name.</summary>
    public static int Call(string function, nint parser, void* argument, nint context = 0) =>
        ((delegate* unmanaged<nint, void*, nint, int>)NativeLibrary.GetExport(Handle.Value, "readstat_" + function))(
            parser,
            argument,
            context
        );

    [LibraryImport(Library, EntryPoint = "readstat_parser_init")]
    public static partial nint NewParser();

    [LibraryImport(Library, EntryPoint = "readstat_parser_free")]
    public static partial void FreeParser(nint parser);

    [LibraryImport(Library, EntryPoint = "readstat_error_message")]
    public static partial byte* ErrorMessage(int code);

    [LibraryImport(Library, EntryPoint = "readstat_get_row_count")]
    public static partial int RowCount(nint metadata);

    [LibraryImport(Library, EntryPoint = "readstat_variable_get_index")]
    [SuppressGCTransition]
    public static partial int Index(nint variable);

    [LibraryImport(Library, EntryPoint = "readstat_variable_get_name")]
    public static partial byte* Name(nint variable);

    [LibraryImport(Library, EntryPoint = "readstat_variable_get_label")]
    public static partial byte* Label(nint variable);

    [LibraryImport(Library, EntryPoint = "readstat_variable_get_format")]
    public static partial byte* Format(nint variable);

    /// <summary>0 for text, and 1 for numbers.</summary>
    [LibraryImport(Library, EntryPoint = "readstat_variable_get_type_class")]
    public static partial int TypeClass(nint variable);

    [LibraryImport(Library, EntryPoint = "readstat_variable_get_storage_width")]
    public static partial nuint StorageWidth(nint variable);

    /// <summary>True also for Stata's and SAS's .a to .z, and for SPSS's user-defined missing values.</summary>
    [LibraryImport(Library, EntryPoint = "readstat_value_is_missing")]
    [SuppressGCTransition]
    public static partial int IsMissing(Value value, nint variable);

    [LibraryImport(Library, EntryPoint = "readstat_double_value")]
    [SuppressGCTransition]
    public static partial double Number(Value value);

    [LibraryImport(Library, EntryPoint = "readstat_string_value")]
    public static partial byte* String(Value value);

    /// <summary>readstat_value_t, which is passed by value: a union, a type, and flags.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly struct Value
    {
        private readonly long payload;
        private readonly int type;
        private readonly int flags;

        public bool IsText => type is 0 or 6;
    }
}
