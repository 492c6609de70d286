using System.IO.Hashing;
using DistBootstrap.Messages;

namespace DistBootstrap.Compute.Tests;

internal static class Pieces
{
    /// <summary>The piece of a source that a coordinator would send.</summary>
    public static PieceSent Answer(FetchPiece fetch, byte[] source)
    {
        byte[] bytes = source.AsSpan((int)fetch.Offset, fetch.Length).ToArray();
        return new PieceSent(fetch.Job, fetch.OfInput, fetch.Offset, bytes, XxHash3.HashToUInt64(bytes));
    }

    public static byte[] RandomSource(int length)
    {
        var bytes = new byte[length];
        new Random(length).NextBytes(bytes);
        return bytes;
    }
}
