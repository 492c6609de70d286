using System.Text;

namespace DistBootstrap.Data.Tests;

/// <summary>Builds a binary file in either byte order. Writing past the end fills the gap with zeros.</summary>
internal sealed class FieldWriter(bool isBig)
{
    private readonly List<byte> bytes = [];

    public int Position { get; private set; }

    public FieldWriter At(int position)
    {
        bytes.AddRange(new byte[Math.Max(0, position - bytes.Count)]);
        Position = position;
        return this;
    }

    public FieldWriter Bytes(params byte[] more)
    {
        int start = Position;
        At(start + more.Length);
        more.CopyTo(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(bytes)[start..]);
        return this;
    }

    public FieldWriter Whole(int width, params long[] values) =>
        Bytes([.. values.SelectMany(value => Enumerable.Range(0, width).Select(i => (byte)(value >> (8 * (isBig ? width - 1 - i : i)))))]);

    /// <summary>A double, or its leading bytes.</summary>
    public FieldWriter Double(double value, int width = 8) => Whole(width, BitConverter.DoubleToInt64Bits(value) >> (64 - (8 * width)));

    public FieldWriter Text(string text, int width = 0, char padding = ' ') =>
        Bytes(Encoding.Latin1.GetBytes(text.PadRight(width, padding)));

    public byte[] ToArray() => [.. bytes];
}
