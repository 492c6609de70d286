using System.IO.Hashing;
using DistBootstrap.Messages;

namespace DistBootstrap.Worker.State;

/// <summary>Bytes that are pulled a few pieces at a time. Sending them unasked would crowd out the heartbeats.</summary>
/// <param name="whole">The stretch to pull, as if one request could ask for it all.</param>
/// <param name="useOf">What is to be done with the bytes.</param>
internal sealed class Download(FetchPiece whole, Func<byte[], Effect> useOf)
{
    private readonly byte[] bytes = GC.AllocateUninitializedArray<byte>(whole.Length);
    private readonly HashSet<int> awaited = [];
    private int asked;

    /// <summary>Null until every piece is here.</summary>
    public Effect? Completion => asked == whole.Length && awaited.Count == 0 ? useOf(bytes) : null;

    /// <summary>The requests that fill the window.</summary>
    public List<FetchPiece> Next()
    {
        List<FetchPiece> requests = [];
        while (asked < whole.Length && awaited.Count < Protocol.PiecesInFlight)
        {
            awaited.Add(asked);
            requests.Add(Request(asked));
            asked += requests[^1].Length;
        }

        return requests;
    }

    public List<FetchPiece> Unanswered() => [.. awaited.Select(Request)];

    /// <summary>False for a piece that is damaged, repeated or another download's.</summary>
    public bool Accept(PieceSent piece)
    {
        long at = piece.Offset - whole.Offset;
        bool belongsHere = piece.Job == whole.Job && piece.OfInput == whole.OfInput && at >= 0 && at < whole.Length;
        if (!belongsHere || !awaited.Contains((int)at))
        {
            return false;
        }

        if (piece.Bytes.Length != Request((int)at).Length || XxHash3.HashToUInt64(piece.Bytes) != piece.Hash)
        {
            return false;
        }

        piece.Bytes.CopyTo(bytes, at);
        awaited.Remove((int)at);
        return true;
    }

    private FetchPiece Request(int at) =>
        whole with
        {
            Offset = whole.Offset + at,
            Length = Math.Min(Protocol.PieceBytes, whole.Length - at),
        };
}
