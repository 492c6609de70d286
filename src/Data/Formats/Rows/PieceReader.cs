using System.Runtime.ExceptionServices;
using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Formats.Binary;
using DistBootstrap.Data.Tables;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Designs.Replicates;

namespace DistBootstrap.Data.Formats.Rows;

/// <summary>
/// Reads a file's pieces in parallel. Each thread decodes a piece while it is still in cache, and the results join in order.
/// </summary>
internal sealed class PieceReader(StatisticalFile file, int[] columns, int[] replicates)
{
    private const int MostThreads = 16;

    private readonly Lock gate = new();
    private readonly List<DecodedPiece> pieces = [];
    private readonly WeightPacker packer = new(file.Name);
    private volatile bool stopped;
    private long decoded;

    public RawTable Read(int threads)
    {
        threads = Math.Clamp(threads, 1, MostThreads);
        new Parallelism(threads).Share(threads, _ => Work());

        string name = file.Name;
        string Place(int row) => $"{name}, row {row + 1}";
        int rows = 0;
        foreach (DecodedPiece piece in pieces)
        {
            if (piece.BadCell is var (row, problem))
            {
                throw CellProblem.At(Place(rows + row), problem);
            }

            piece.Failure?.Throw();
            rows += piece.Rows;
        }

        return new RawTable(
            rows,
            [.. columns.Select((_, column) => RawColumn.Join(pieces.ConvertAll(piece => piece.Columns[column])))],
            replicates.Length == 0 ? null : new ReplicateMatrix(replicates.Length, pieces.Select(piece => piece.Weights!)),
            Place,
            NumberStyle.Plain
        );
    }

    private void Work()
    {
        var buffers = new RowBuffers();
        PieceDecoder? decoder = null;
        while (true)
        {
            var piece = new DecodedPiece();
            try
            {
                if (Claim(piece, buffers) is not { } fill)
                {
                    return;
                }

                ReadOnlySpan<byte> rows = fill();
                piece.Rows = rows.Length / file.RowBytes;
                if (Interlocked.Add(ref decoded, piece.Rows) > Limits.Rows)
                {
                    throw TableFile.TooManyRows(file.Name);
                }

                (decoder ??= new PieceDecoder(file, columns, replicates, packer)).Decode(rows, piece);
            }
            catch (Exception failure)
            {
                // Earlier pieces still finish, so the fault reported is the file's first whatever the threads did.
                piece.Failure = ExceptionDispatchInfo.Capture(failure);
                stopped = true;
            }
        }
    }

    private RowPiece? Claim(DecodedPiece piece, RowBuffers buffers)
    {
        lock (gate)
        {
            if (stopped)
            {
                return null;
            }

            pieces.Add(piece);
            RowPiece? fill = null;
            try
            {
                fill = file.NextPiece(buffers);
            }
            finally
            {
                // After a failure the format's place in the file means nothing, so no other thread may go on from it.
                if (fill is null)
                {
                    stopped = true;
                }
            }

            if (fill is null)
            {
                pieces.RemoveAt(pieces.Count - 1);
            }

            return fill;
        }
    }
}
