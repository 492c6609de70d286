using System.IO.Hashing;
using System.Runtime.InteropServices;
using DistBootstrap.Messages;
using DistBootstrap.Stats.Inference.Jobs;

namespace DistBootstrap.Worker.State;

/// <summary>Bytes that are pulled a few pieces at a time. Sending them unasked would crowd out the heartbeats.</summary>
/// <param name="start">Where the stretch starts.</param>
/// <param name="length">In bytes.</param>
/// <param name="store">Puts a piece at its place in the stretch.</param>
/// <param name="use">What is to be done with the whole.</param>
internal sealed class Download(FetchPiece start, long length, Action<long, byte[]> store, Effect use)
{
    private readonly HashSet<long> awaited = [];
    private long asked;

    /// <summary>Null until every piece is here.</summary>
    public Effect? Completion => asked == length && awaited.Count == 0 ? use : null;

    public static Download OfJob(LoadJob load)
    {
        byte[] bytes = GC.AllocateUninitializedArray<byte>(load.Length);
        return new(new(load.Job, OfInput: false, 0, 0), load.Length, (at, piece) => piece.CopyTo(bytes, at), new Decode(load, bytes));
    }

    /// <summary>Held as doubles, since one grain's weights for 34 million rows are more than an array of bytes can take.</summary>
    public static Download OfInput(IJob job, RunChunk chunk)
    {
        double[] input = GC.AllocateUninitializedArray<double>(
            checked((int)((chunk.Count + job.Grain - 1) / job.Grain * job.InputPerGrain))
        );
        return new(
            new(chunk.Job, OfInput: true, chunk.First / job.Grain * job.InputPerGrain * sizeof(double), 0),
            input.LongLength * sizeof(double),
            (at, piece) => MemoryMarshal.Cast<byte, double>(piece.AsSpan()).CopyTo(input.AsSpan((int)(at / sizeof(double)))),
            new ComputeChunk(job, chunk, input)
        );
    }

    /// <summary>The requests that fill the window.</summary>
    public List<FetchPiece> Next()
    {
        List<FetchPiece> requests = [];
        while (asked < length && awaited.Count < Protocol.PiecesInFlight)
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
        long at = piece.Offset - start.Offset;
        if (piece.Job != start.Job || piece.OfInput != start.OfInput || !awaited.Contains(at))
        {
            return false;
        }

        if (piece.Bytes.Length != Request(at).Length || XxHash3.HashToUInt64(piece.Bytes) != piece.Hash)
        {
            return false;
        }

        store(at, piece.Bytes);
        awaited.Remove(at);
        return true;
    }

    private FetchPiece Request(long at) =>
        start with
        {
            Offset = start.Offset + at,
            Length = (int)Math.Min(Protocol.PieceBytes, length - at),
        };
}
