namespace DistBootstrap.Data.Formats.Binary;

internal static class Inflating
{
    /// <summary>Reads a compressed block of known size, and on to its end so that its checksum is tested.</summary>
    public static void Fill(Stream stream, Span<byte> into) =>
        ParseGuard.Check(
            stream.ReadAtLeast(into, into.Length, throwOnEndOfStream: false) == into.Length && stream.ReadByte() < 0,
            "a compressed block has the wrong size"
        );
}
