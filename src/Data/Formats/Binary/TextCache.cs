using DistBootstrap.Data.Cells;

namespace DistBootstrap.Data.Formats.Binary;

/// <summary>One thread's tidy text for each spelling that it has met, since categories repeat.</summary>
internal sealed class TextCache(StoredText text)
{
    private const int MostKept = 1 << 16;

    private readonly Dictionary<byte[], string>.AlternateLookup<ReadOnlySpan<byte>> known = new Dictionary<byte[], string>(
        new SameBytes()
    ).GetAlternateLookup<ReadOnlySpan<byte>>();

    public string Of(ReadOnlySpan<byte> bytes)
    {
        if (!known.TryGetValue(bytes, out string? tidy))
        {
            tidy = CellText.Tidy(text.Decode(bytes));
            if (known.Dictionary.Count < MostKept)
            {
                known[bytes] = tidy;
            }
        }

        return tidy;
    }

    private sealed class SameBytes : IEqualityComparer<byte[]>, IAlternateEqualityComparer<ReadOnlySpan<byte>, byte[]>
    {
        public bool Equals(byte[]? x, byte[]? y) => x.AsSpan().SequenceEqual(y);

        public bool Equals(ReadOnlySpan<byte> alternate, byte[] other) => alternate.SequenceEqual(other);

        public int GetHashCode(byte[] obj) => GetHashCode(obj.AsSpan());

        public int GetHashCode(ReadOnlySpan<byte> alternate)
        {
            var hash = new HashCode();
            hash.AddBytes(alternate);
            return hash.ToHashCode();
        }

        public byte[] Create(ReadOnlySpan<byte> alternate) => alternate.ToArray();
    }
}
