using System.IO.Hashing;
using DistBootstrap.Messages;

namespace DistBootstrap.Worker;

/// <summary>Bytes that are pulled a few pieces at a time. Sending them unasked would crowd out the heartbeats.</summary>
internal sealed class Download(long job, bool ofInput, long start, int length, Action<byte[]> whenComplete)
{
    private readonly byte[] bytes = GC.AllocateUninitializedArray<byte>(length);
    private readonly HashSet<int> awaited = [];
    private int asked;

    public bool IsComplete => asked == length && awaited.Count == 0;

    /// <summary>The requests that fill the window.</summary>
    public List<FetchPiece> Next()
    {
        List<FetchPiece> requests = [];
        for (; asked < length && awaited.Count < Protocol.PiecesInFlight; asked += requests[^1].Length)
        {
            awaited.Add(asked);
            requests.Add(Request(asked));
        }

        return requests;
    }

    /// <summary>The requests that are still unanswered.</summary>
    public List<FetchPiece> Again() => [.. awaited.Select(Request)];

    /// <summary>False for a piece that is damaged, repeated or another download's.</summary>
    public bool Accept(PieceSent piece)
    {
        long at = piece.Offset - start;
        if (
            piece.Job != job
            || piece.OfInput != ofInput
            || at < 0
            || at >= length
            || piece.Bytes.Length != Request((int)at).Length
            || XxHash3.HashToUInt64(piece.Bytes) != piece.Hash
            || !awaited.Remove((int)at)
        )
        {
            return false;
        }

        piece.Bytes.CopyTo(bytes, at);
        return true;
    }

    public void Deliver() => whenComplete(bytes);

    private FetchPiece Request(int at) => new(job, ofInput, start + at, Math.Min(Protocol.PieceBytes, length - at));
}
