using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using DistBootstrap.Data.Formats.Binary;
using DistBootstrap.Stats.Designs.Replicates;

namespace DistBootstrap.Data.Formats.Rows;

/// <summary>Takes numbers out of rows of one length.</summary>
internal static class NumberCells
{
    /// <summary>Above any weight, and below the codes for missing floats and doubles.</summary>
    private const double LargestPlain = 1e38;

    /// <summary>Fills one number for each row. Every kind of missing value becomes the one NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Read(Variable variable, ByteOrder order, ReadOnlySpan<byte> rows, int rowBytes, Span<double> numbers)
    {
        (CellKind kind, int width, (double Low, double High)[] missing) = (variable.Kind, variable.Width, variable.MissingRanges);
        for (int row = 0, at = variable.Offset; row < numbers.Length; row++, at += rowBytes)
        {
            ReadOnlySpan<byte> cell = rows.Slice(at, width);
            double number = (kind, width) switch
            {
                (CellKind.Double, 8) => order.Double(cell),
                (CellKind.Double, _) => BitConverter.Int64BitsToDouble(order.Whole(cell) << (64 - (8 * width))),
                (CellKind.Single, _) => BitConverter.Int32BitsToSingle(order.Int32(cell)),
                (CellKind.Integer, 1) => (sbyte)cell[0],
                (CellKind.Integer, 2) => (short)order.UInt16(cell),
                (CellKind.Integer, _) => order.Int32(cell),
                _ => FromMainframe((ulong)order.Whole(cell) << (64 - (8 * width))),
            };
            foreach ((double low, double high) in missing)
            {
                number = number >= low && number <= high ? double.NaN : number;
            }

            numbers[row] = double.IsNaN(number) ? double.NaN : number;
        }
    }

    /// <summary>
    /// Whether the variables are a panel of floats or of doubles side by side, in which no plain weight means anything else.
    /// </summary>
    public static bool FormPanel(Variable[] variables, ByteOrder order) =>
        !order.IsBig
        && variables.Length == ReplicateMatrix.PanelWidth
        && variables[0] is { Kind: CellKind.Double, Width: 8 } or { Kind: CellKind.Single }
        && variables.Index().All(entry =>
            (entry.Item.Kind, entry.Item.Width) == (variables[0].Kind, variables[0].Width)
            && entry.Item.Offset == variables[0].Offset + (entry.Item.Width * entry.Index)
            && Array.TrueForAll(entry.Item.MissingRanges, range => range.High < 0 || range.Low > LargestPlain)
        );

    /// <summary>Copies such a panel. False if it holds anything but plain weights, and so must be read cell by cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryCopyPanel(ReadOnlySpan<byte> rows, Variable first, int rowBytes, Span<double> panel)
    {
        // As unsigned bits, negative numbers and NaNs lie above every positive number, so the high half of each tells.
        Vector256<uint> highest = Vector256<uint>.Zero;
        Span<Vector256<uint>> to = MemoryMarshal.Cast<double, Vector256<uint>>(panel);
        bool isSingle = first.Kind == CellKind.Single;
        for (int i = 0, offset = first.Offset; i < to.Length; i += 2, offset += rowBytes)
        {
            Vector256<uint> left = Vector256.Create(rows.Slice(offset, 32)).AsUInt32();
            (left, Vector256<uint> right) = isSingle
                ? (Vector256.WidenLower(left.AsSingle()).AsUInt32(), Vector256.WidenUpper(left.AsSingle()).AsUInt32())
                : (left, Vector256.Create(rows.Slice(offset + 32, 32)).AsUInt32());
            (to[i], to[i + 1]) = (left, right);
            highest = Vector256.Max(highest, Vector256.Max(left, right));
        }

        return Vector256.LessThanAll(highest.AsUInt64(), Vector256.Create(LargestPlain).AsUInt64());
    }

    // A sign, a power of 16 less 64, and a fraction of 56 bits. With no fraction, a first byte of '.', '_' or a letter is missing.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double FromMainframe(ulong bits)
    {
        const ulong Sign = 1UL << 63;
        ulong fraction = bits & ((1UL << 56) - 1);
        if (fraction == 0)
        {
            return (char)(bits >> 56) is '.' or '_' or (>= 'A' and <= 'Z') ? double.NaN : 0;
        }

        // R writes an infinity as the largest number.
        int zeros = BitOperations.LeadingZeroCount(fraction);
        ulong exponent = (ulong)((4 * ((int)((bits >> 56) & 0x7F) - 64)) + 7 - zeros + 1023);
        ulong size = (bits | Sign) == ulong.MaxValue ? 0x7FFUL << 52 : (exponent << 52) | (fraction << (zeros + 1) >> 12);
        return BitConverter.UInt64BitsToDouble((bits & Sign) | size);
    }
}
