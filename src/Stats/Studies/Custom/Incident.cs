using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;

namespace DistBootstrap.Stats.Studies.Custom;

/// <summary>Checkpoints store the numbers, so never renumber them.</summary>
internal enum IncidentKind
{
    Warning = 1,
    Error = 2,
    Crash = 3,
    Timeout = 4,
}

/// <summary>Something that a study's own code did with one sample, beside or in place of an answer.</summary>
internal sealed record Incident(IncidentKind Kind, string Message)
{
    /// <summary>The numbers that it takes in a sample's result: its kind, and then its message as UTF-8.</summary>
    public const int Width = 25;

    public bool IsFailure => Kind != IncidentKind.Warning;

    public string KindName => Kind == IncidentKind.Timeout ? "time-out" : Kind.ToString().ToLowerInvariant();

    /// <summary>A failure hides any warning before it, and two warnings make one.</summary>
    public static Incident? Join(Incident? earlier, Incident? later) =>
        earlier is not null && later is { IsFailure: false } && earlier != later
            ? later with { Message = $"{earlier.Message}; {later.Message}" }
            : later ?? earlier;

    public static Incident? Read(ReadOnlySpan<double> stored) =>
        stored[0] > 0
            ? new((IncidentKind)(int)stored[0], Encoding.UTF8.GetString(MemoryMarshal.AsBytes(stored[1..Width]).TrimEnd((byte)0)))
            : null;

    /// <summary>A long message is cut between characters. No eight bytes of text are a NaN, which a copy might change.</summary>
    public void Write(Span<double> stored)
    {
        stored[0] = (int)Kind;
        Span<byte> bytes = MemoryMarshal.AsBytes(stored[1..Width]);
        bytes.Clear();
        string line = string.Join(
            ' ',
            string.Concat(Message.Select(c => char.IsControl(c) ? ' ' : c)).Split(' ', StringSplitOptions.RemoveEmptyEntries)
        );
        Utf8.FromUtf16(line, bytes[..^"…"u8.Length], out int read, out int written);
        (read < line.Length ? "…"u8 : []).CopyTo(bytes[written..]);
    }
}
