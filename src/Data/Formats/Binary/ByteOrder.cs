using System.Buffers.Binary;

namespace DistBootstrap.Data.Formats.Binary;

/// <summary>Reads numbers as the machine that wrote a file stored them.</summary>
internal readonly record struct ByteOrder(bool IsBig)
{
    public static ByteOrder Big => new(true);

    public static ByteOrder Little => new(false);

    /// <summary>All the bytes, up to eight, as one number. It is negative only if there are eight.</summary>
    public long Whole(ReadOnlySpan<byte> bytes)
    {
        long value = 0;
        for (int i = 0; i < bytes.Length; i++)
        {
            value = (value << 8) | bytes[IsBig ? i : bytes.Length - 1 - i];
        }

        return value;
    }

    public int UInt16(ReadOnlySpan<byte> bytes) =>
        IsBig ? BinaryPrimitives.ReadUInt16BigEndian(bytes) : BinaryPrimitives.ReadUInt16LittleEndian(bytes);

    public int Int32(ReadOnlySpan<byte> bytes) =>
        IsBig ? BinaryPrimitives.ReadInt32BigEndian(bytes) : BinaryPrimitives.ReadInt32LittleEndian(bytes);

    public double Double(ReadOnlySpan<byte> bytes) =>
        IsBig ? BinaryPrimitives.ReadDoubleBigEndian(bytes) : BinaryPrimitives.ReadDoubleLittleEndian(bytes);
}
