using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DistBootstrap.Stats.Designs.Replicates;

namespace DistBootstrap.Data.Delimited;

/// <summary>
/// Parses digits with at most one decimal mark, eight bytes at a time and with no branch on their length. Up to 15 digits are an
/// exact double and so is the power of ten, so the one division rounds correctly. They read up to 16 bytes before the end.
/// </summary>
internal static unsafe class PlainNumber
{
    private const ulong Ones = 0x0101010101010101;
    private const ulong Zeros = Ones * '0';

    public static ReadOnlySpan<double> PowersOfTen => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>The form of a decimal mark that the parsers take.</summary>
    public static ulong Marks(char mark) => (Ones * mark) ^ Zeros;

    /// <summary>For 1 to 8 bytes with no sign. False for anything else.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryShort(byte* end, int length, ulong marks, out double value)
    {
        ulong digits = Squeeze(end, length, marks, out int decimals, out ulong mark);
        value = (long)Combine(digits) / Unsafe.Add(ref Unsafe.AsRef(in PowersOfTen[0]), decimals);
        return (NotDigits(digits) | ((uint)(length - 1) >> 3)) == 0 & (length > 1 | mark == 0);
    }

    /// <summary>For a sign and up to 15 more bytes. False for anything else.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Try(byte* end, int length, ulong marks, out double value)
    {
        bool negative = length > 1 && end[-length] == '-';
        length -= negative ? 1 : 0;
        bool parsed;
        if (length <= 8)
        {
            parsed = TryShort(end, length, marks, out value);
        }
        else
        {
            ulong low = Squeeze(end, 8, marks, out int lowDecimals, out ulong lowMark);
            ulong high = Squeeze(end - 8, Math.Min(8, length - 8), marks, out int highDecimals, out ulong highMark);
            ulong whole = (Combine(high) * (lowMark == 0 ? 100_000_000UL : 10_000_000UL)) + Combine(low);
            value = (long)whole / PowersOfTen[highMark == 0 ? lowDecimals : highDecimals + 8];
            parsed = length <= 15 && (NotDigits(low) | NotDigits(high)) == 0 && (lowMark == 0 || highMark == 0);
        }

        value = negative ? 0 - value : value;
        return parsed;
    }

    /// <summary>A field's bytes less '0', right-aligned. One that is empty or longer than eight bytes gives no digits at all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Word(byte* end, int length) =>
        ((Unsafe.ReadUnaligned<ulong>(end - 8) ^ Zeros) & (ulong.MaxValue << (-8 * length)))
        | (ulong)(((long)((length - 1) | (8 - length))) >> 63);

    /// <summary><see cref="TryShort"/> for eight words at once, as packed weights. Returns a bit for each that it declined.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint PackEight(ulong* words, ulong marks, uint* packed)
    {
        Vector256<ulong> first = PackFour(Vector256.Load(words), marks, out uint firstDeclined);
        Vector256<ulong> second = PackFour(Vector256.Load(words + 4), marks, out uint secondDeclined);
        Vector256.Narrow(first, second).Store(packed);
        return firstDeclined | (secondDeclined << 4);
    }

    // The steps of Squeeze and Combine. Only the low half of each result counts.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<ulong> PackFour(Vector256<ulong> words, ulong marks, out uint declined)
    {
        Vector256<ulong> found = Vector256.Equals(words.AsByte(), Vector256.Create(marks).AsByte()).AsUInt64();
        Vector256<ulong> hasMark = ~Vector256.Equals(found, Vector256<ulong>.Zero);
        Vector256<ulong> before = (((~found & (found - Vector256<ulong>.One)) << 8) | Vector256.Create(0xFFUL)) & hasMark;
        Vector256<ulong> digits = Vector256.ConditionalSelect(before, words << 8, words);
        Vector256<ulong> notDigits = Vector256.GreaterThan(digits.AsByte(), Vector256.Create((byte)9)).AsUInt64();
        Vector256<ulong> markAlone = Vector256.Equals(words, Vector256.Create(marks << 56));
        declined = (~Vector256.Equals(notDigits, Vector256<ulong>.Zero) | markAlone).ExtractMostSignificantBits();

        Vector256<uint> after = (~before & hasMark & Vector256.Create(Ones)).AsUInt32() * 0x01010101 >> 24;
        Vector256<uint> fours = ((digits.AsUInt16() * (ushort)((10 << 8) + 1)) >> 8).AsUInt32() * ((100 << 16) + 1) >> 16;
        Vector256<uint> whole = (fours * 10_000) + (fours.AsUInt64() >> 32).AsUInt32();
        return ((whole << PackedWeight.DecimalBits) + after + (after.AsUInt64() >> 32).AsUInt32()).AsUInt64();
    }

    // Gives the field's digit values, right-aligned, with the first mark removed.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Squeeze(byte* end, int length, ulong marks, out int decimals, out ulong mark)
    {
        ulong word = (Unsafe.ReadUnaligned<ulong>(end - 8) ^ Zeros) & (ulong.MaxValue << (-8 * length));
        ulong differences = word ^ marks;
        ulong found = (differences - Ones) & ~differences & (Ones * 0x80);
        mark = found & (0 - found);

        // All ones up to and including the mark's byte, or nothing when there is no mark.
        ulong before = (found ^ (found - 1)) & (ulong)((long)(found | (0 - found)) >> 63);
        decimals = (BitOperations.LeadingZeroCount(before) >> 3) & 7;
        return ((word << 8) & before) | (word & ~before);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong NotDigits(ulong digits) => ((digits + (Ones * 0x76)) | digits) & (Ones * 0x80);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Combine(ulong digits)
    {
        ulong pairs = ((digits * ((10 << 8) + 1)) >> 8) & 0x00FF00FF00FF00FF;
        ulong fours = ((pairs * ((100 << 16) + 1)) >> 16) & 0x0000FFFF0000FFFF;
        return (fours * ((10_000UL << 32) + 1)) >> 32;
    }
}
