using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using DistBootstrap.Data.Formats.Binary;

namespace DistBootstrap.Data.Formats.Parquet;

/// <summary>Parquet's ways to store whole numbers in few bits.</summary>
internal static class BitPacking
{
    /// <summary>Undoes the zigzag that takes 0, −1, 1 to 0, 1, 2.</summary>
    public static long Signed(ulong zigzag) => (long)(zigzag >> 1) ^ -(long)(zigzag & 1);

    /// <summary>Numbers of one width end to end, lowest bit first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Unpack(ReadOnlySpan<byte> bytes, int width, Span<long> values)
    {
        ParseGuard.Check(width <= 64 && (long)values.Length * width <= 8L * bytes.Length, "a page has too few values");
        ulong mask = width == 64 ? ulong.MaxValue : (1UL << width) - 1;
        long bit = 0;
        for (int i = 0; i < values.Length; i++, bit += width)
        {
            ReadOnlySpan<byte> rest = bytes[(int)(bit >> 3)..];
            int shift = (int)(bit & 7);
            ulong word = (rest.Length >= 8 ? BinaryPrimitives.ReadUInt64LittleEndian(rest) : (ulong)ByteOrder.Little.Whole(rest)) >> shift;
            values[i] = (long)((shift + width > 64 ? word | ((ulong)rest[8] << (64 - shift)) : word) & mask);
        }
    }

    /// <summary>The encoding RLE: runs of one value, and packed groups of eight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ReadRuns(ReadOnlySpan<byte> bytes, int width, Span<long> values)
    {
        ParseGuard.Check(width <= 32, "a page's values are impossibly wide");
        while (!values.IsEmpty)
        {
            uint head = checked((uint)Varint(ref bytes));
            bool isPacked = (head & 1) == 1;
            int count = (int)Math.Min(values.Length, (head >> 1) * (isPacked ? 8L : 1));
            int size = isPacked ? (int)Math.Min(bytes.Length, (long)(head >> 1) * width) : (width + 7) / 8;
            if (isPacked)
            {
                Unpack(bytes, width, values[..count]);
            }
            else
            {
                values[..count].Fill(ByteOrder.Little.Whole(bytes[..size]));
            }

            bytes = bytes[size..];
            values = values[count..];
        }
    }

    /// <summary>The encoding DELTA_BINARY_PACKED: a first value, then blocks of steps above their least. Returns what follows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ReadOnlySpan<byte> ReadDeltas(ReadOnlySpan<byte> bytes, Span<long> values)
    {
        (int inBlock, int parts) = (checked((int)Varint(ref bytes)), checked((int)Varint(ref bytes)));
        ParseGuard.Check(parts > 0 && inBlock >= parts && Varint(ref bytes) == (ulong)values.Length, "a page miscounts its values");
        long last = values[0] = Signed(Varint(ref bytes));
        for (values = values[1..]; !values.IsEmpty;)
        {
            long least = Signed(Varint(ref bytes));
            ReadOnlySpan<byte> widths = bytes[..parts];
            bytes = bytes[parts..];
            for (int part = 0; part < parts && !values.IsEmpty; part++)
            {
                Span<long> steps = values[..Math.Min(values.Length, inBlock / parts)];
                Unpack(bytes, widths[part], steps);
                foreach (ref long step in steps)
                {
                    step = last += least + step;
                }

                bytes = bytes[(int)Math.Min(bytes.Length, (long)(inBlock / parts) * widths[part] / 8)..];
                values = values[steps.Length..];
            }
        }

        return bytes;
    }

    private static ulong Varint(ref ReadOnlySpan<byte> bytes)
    {
        int length = bytes.IndexOfAnyInRange((byte)0, (byte)0x7F) + 1;
        ParseGuard.Check(length is > 0 and <= 10, "a page has too few values");
        ulong value = 0;
        for (int i = length - 1; i >= 0; i--)
        {
            value = (value << 7) | (bytes[i] & 0x7FUL);
        }

        bytes = bytes[length..];
        return value;
    }
}
