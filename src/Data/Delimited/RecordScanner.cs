using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DistBootstrap.Data.Delimited;

/// <summary>
/// Finds fields and records. A quote opens quoted text only at the start of a field, so 5'10" is ordinary text. Inside, a
/// doubled quote is a quote, and delimiters and line breaks are text.
/// </summary>
internal static unsafe class RecordScanner
{
    /// <summary>How far past a record's end a scan may read, and past its capacity it may write.</summary>
    public const int Slack = 96;

    /// <summary>
    /// Writes where each field of one record ends, and returns how many there are, or more than the capacity if they do not
    /// fit, or −1 for a quote that never closes. The text must end in a line break.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Split(byte* text, int start, int length, byte delimiter, int* ends, int capacity, out bool quoted)
    {
        quoted = false;
        for (int at = start, count = 0; count <= capacity;)
        {
            ulong delimiters = Find(text + at, delimiter, out ulong stops);
            delimiters &= (stops - 1) & ~stops;
            int* next = ends + count;
            count += BitOperations.PopCount(delimiters);

            // Sixteen are written whether or not there are that many, which is cheaper than a branch that cannot be predicted.
            do
            {
                WriteEight(next, at, ref delimiters);
                WriteEight(next + 8, at, ref delimiters);
                next += 16;
            } while (delimiters != 0);

            if (stops == 0)
            {
                at += 64;
                continue;
            }

            at += BitOperations.TrailingZeroCount(stops);
            if (text[at] != '"')
            {
                ends[count] = at;
                return count + 1;
            }

            quoted = true;
            at = AfterQuote(new ReadOnlySpan<byte>(text, length), at, delimiter);
            if (at < 0)
            {
                return -1;
            }
        }

        return capacity + 1;
    }

    /// <summary>The length of the whole records at the start of the text; 0 if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int WholeRecords(ReadOnlySpan<byte> text, byte? delimiter)
    {
        // A final CR may be half of a CRLF.
        text = text is [.., (byte)'\r'] ? text[..^1] : text;
        for (int at = 0, whole = 0; ;)
        {
            int quote = delimiter is null ? -1 : text[at..].IndexOf((byte)'"');
            int lastBreak = (quote < 0 ? text[at..] : text.Slice(at, quote)).LastIndexOfAny((byte)'\n', (byte)'\r');
            whole = lastBreak < 0 ? whole : at + lastBreak + 1;
            if (quote < 0 || (at = AfterQuote(text, at + quote, delimiter!.Value)) < 0)
            {
                return whole;
            }
        }
    }

    /// <summary>Where the record after the one that ends here starts.</summary>
    public static int NextRecord(byte* text, int end, int length) =>
        end + (text[end] == '\r' && end + 1 < length && text[end + 1] == '\n' ? 2 : 1);

    /// <summary>Counts line ends of any kind.</summary>
    public static int Lines(ReadOnlySpan<byte> text) =>
        text.Count((byte)'\n') + (text.Count((byte)'\r') is > 0 and var returns ? returns - text.Count("\r\n"u8) : 0);

    // Skips the quoted text that starts here, or only this quote if it is in the middle of a field. −1 if it never closes.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int AfterQuote(ReadOnlySpan<byte> text, int quote, byte delimiter)
    {
        int before = quote - 1;
        while (before >= 0 && text[before] == ' ' && delimiter != ' ')
        {
            before--;
        }

        if (before >= 0 && text[before] != delimiter && text[before] is not ((byte)'\n' or (byte)'\r'))
        {
            return quote + 1;
        }

        int at = quote;
        do
        {
            int inside = text[(at + 1)..].IndexOf((byte)'"');
            at = inside < 0 ? -1 : at + inside + 2;
        } while (at >= 0 && at < text.Length && text[at] == '"');
        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void WriteEight(int* ends, int at, ref ulong bits)
    {
        ends[0] = at + Take(ref bits);
        ends[1] = at + Take(ref bits);
        ends[2] = at + Take(ref bits);
        ends[3] = at + Take(ref bits);
        ends[4] = at + Take(ref bits);
        ends[5] = at + Take(ref bits);
        ends[6] = at + Take(ref bits);
        ends[7] = at + Take(ref bits);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Take(ref ulong bits)
    {
        int lowest = BitOperations.TrailingZeroCount(bits);
        bits &= bits - 1;
        return lowest;
    }

    // One bit for each of 64 bytes: the delimiters, and the quotes and line breaks.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Find(byte* text, byte delimiter, out ulong stops)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            var bytes = Vector512.Load(text);
            stops = (
                Vector512.Equals(bytes, Vector512.Create((byte)'"'))
                | Vector512.Equals(bytes, Vector512.Create((byte)'\n'))
                | Vector512.Equals(bytes, Vector512.Create((byte)'\r'))
            ).ExtractMostSignificantBits();
            return Vector512.Equals(bytes, Vector512.Create(delimiter)).ExtractMostSignificantBits();
        }

        (ulong delimiters, stops) = (0, 0);
        for (int part = 0; part < 64; part += 16)
        {
            var bytes = Vector128.Load(text + part);
            stops |=
                (ulong)
                    (
                        Vector128.Equals(bytes, Vector128.Create((byte)'"'))
                        | Vector128.Equals(bytes, Vector128.Create((byte)'\n'))
                        | Vector128.Equals(bytes, Vector128.Create((byte)'\r'))
                    ).ExtractMostSignificantBits() << part;
            delimiters |= (ulong)Vector128.Equals(bytes, Vector128.Create(delimiter)).ExtractMostSignificantBits() << part;
        }

        return delimiters;
    }
}
