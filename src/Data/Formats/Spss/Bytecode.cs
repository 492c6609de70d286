using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using DistBootstrap.Data.Formats.Binary;
using DistBootstrap.Data.Formats.Rows;

namespace DistBootstrap.Data.Formats.Spss;

/// <summary>Reads on, and returns how many bytes it got: none at the end.</summary>
internal delegate int ByteFeed(Span<byte> into);

/// <summary>
/// SPSS's compression: groups of eight codes, one for each slot, each group followed by the slots that are stored whole. Finding where
/// a piece ends takes only a count of codes, so that is done in turn, and the pieces are expanded in parallel.
/// </summary>
internal sealed class Bytecode
{
    private const byte Padding = 0;
    private const byte End = 252;
    private const byte Whole = 253;
    private const byte Spaces = 254;
    private const byte Missing = 255;
    private const ulong EightWhole = 0xFDFD_FDFD_FDFD_FDFD;
    private const int ReadBytes = 64 << 10;

    private readonly ByteFeed feed;
    private readonly int slots;
    private readonly ulong[] meanings = new ulong[256];
    private byte[] carried = [];
    private int carriedBytes;
    private bool exhausted;

    /// <summary>Rows need not end with a group. This many codes of the first carried group belong to the piece before.</summary>
    private int spent;

    public Bytecode(ByteFeed feed, ByteOrder order, double bias, int slots)
    {
        (this.feed, this.slots) = (feed, slots);
        for (int code = 0; code < meanings.Length; code++)
        {
            ulong bits = BitConverter.DoubleToUInt64Bits(code == Missing ? double.MinValue : code - bias);
            meanings[code] = order.IsBig ? BinaryPrimitives.ReverseEndianness(bits) : bits;
        }

        meanings[Spaces] = 0x2020_2020_2020_2020;
    }

    /// <summary>How many have been handed over.</summary>
    public long Rows { get; private set; }

    public RowPiece? Next(RowBuffers buffers, int mostRows, Func<long, Exception> stopsAfter)
    {
        if (mostRows == 0)
        {
            return null;
        }

        (int skipped, int length) = (spent, carriedBytes);
        int wanted = skipped + (mostRows * slots);
        carried.AsSpan(0, length).CopyTo(buffers.Stored(length));
        var scan = new Scan();
        while (!Advance(ref scan, buffers.Stored(length), wanted) && !exhausted)
        {
            ParseGuard.Check(length <= (16L * wanted) + (1 << 20), "its rows give way to padding");
            int read = feed(buffers.Stored(length + ReadBytes)[length..]);
            (length, exhausted) = (length + read, read == 0);
        }

        (length, exhausted) = scan.IsEnded ? (scan.Bytes, true) : (length, exhausted);
        (int rows, int extra) = Math.DivRem(Math.Min(scan.Codes, wanted) - skipped, slots);
        Rows += rows;
        if (rows < mostRows && (extra > 0 || scan.Bytes < length))
        {
            throw stopsAfter(Rows);
        }

        int resume = scan.Codes > wanted ? scan.LastGroup : scan.Bytes;
        (spent, carriedBytes) = (scan.Codes > wanted ? wanted - scan.CodesBeforeLast : 0, length - resume);
        buffers.Stored(length)[resume..].CopyTo(Scratch.Room(ref carried, carriedBytes));
        (int bytes, int codes) = (scan.Bytes, scan.Codes);
        return rows == 0 ? null : () =>
        {
            Span<byte> expanded = buffers.Rows(8L * codes);
            Expand(MemoryMarshal.Cast<byte, ulong>(buffers.Stored(bytes)), MemoryMarshal.Cast<byte, ulong>(expanded));
            return expanded.Slice(8 * skipped, 8 * rows * slots);
        };
    }

    /// <summary>One bit for each of a group's codes that is this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Where(ulong group, byte code) =>
        Vector128.Equals(Vector128.CreateScalar(group).AsByte(), Vector128.Create(code)).ExtractMostSignificantBits() & 0xFF;

    // Passes whole groups. False if it needs more bytes.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Advance(ref Scan progress, Span<byte> stored, int wanted)
    {
        Scan scan = progress;
        Span<ulong> words = MemoryMarshal.Cast<byte, ulong>(stored);
        for (int at = scan.Bytes / 8; scan.Codes < wanted && !scan.IsEnded && at < words.Length;)
        {
            ulong group = words[at];
            (int size, int codes, uint ends) = (9, 8, 0);
            if (group != EightWhole)
            {
                ends = Where(group, End);
                group &= ends == 0 ? ulong.MaxValue : (1UL << (8 * BitOperations.TrailingZeroCount(ends))) - 1;
                (size, codes) = (1 + BitOperations.PopCount(Where(group, Whole)), 8 - BitOperations.PopCount(Where(group, Padding)));
            }

            if (at + size > words.Length)
            {
                break;
            }

            if (ends != 0)
            {
                (words[at], scan.IsEnded) = (group, true);
            }

            (scan.LastGroup, scan.CodesBeforeLast) = (8 * at, scan.Codes);
            at += size;
            (scan.Bytes, scan.Codes) = (8 * at, scan.Codes + codes);
        }

        progress = scan;
        return scan.Codes >= wanted || scan.IsEnded;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Expand(ReadOnlySpan<ulong> stored, Span<ulong> expanded)
    {
        for (int from = 0, to = 0; from < stored.Length;)
        {
            ulong group = stored[from++];
            if (group == EightWhole)
            {
                stored.Slice(from, 8).CopyTo(expanded.Slice(to, 8));
                (from, to) = (from + 8, to + 8);
                continue;
            }

            for (; group != 0; group >>= 8)
            {
                if ((byte)group is not Padding and var code)
                {
                    expanded[to++] = code == Whole ? stored[from++] : meanings[code];
                }
            }
        }
    }

    private struct Scan
    {
        public int Bytes;
        public int Codes;
        public int LastGroup;
        public int CodesBeforeLast;
        public bool IsEnded;
    }
}
