using System.Runtime.InteropServices;
using DistBootstrap.Stats.Frames.Expressions;

namespace DistBootstrap.Stats.Studies.Populations;

/// <summary>
/// Holds the fixed levels of all of a study's conditions. Arrays are shared by content, so a condition costs only the variables
/// that it changes, and no reasoning about which those are can go wrong.
/// </summary>
internal sealed class FixedArrays
{
    private const int PieceLength = 4096;

    private readonly Lock gate = new();
    private readonly Dictionary<int, List<Array>> byHash = [];
    private readonly WeakReference<Arena> scratch = new(null!);

    /// <summary>Draws levels in working memory that the next condition reuses, and that the collector may then take.</summary>
    public T Draw<T>(Func<Arena, T> draw)
    {
        lock (gate)
        {
            Arena arena = scratch.TryGetTarget(out Arena? last) ? last : new Arena();
            scratch.SetTarget(arena);
            arena.Reset();
            return draw(arena);
        }
    }

    /// <summary>The same variable of so many units, outside the arena.</summary>
    public Value Keep(Value value, int units)
    {
        int[]? entries = value.Entries is null ? null : Keep<int>(value.Entries.AsSpan(0, units));
        int lists = value.Varies ? entries?.Max() + 1 ?? units : 1;
        return value with { Data = Keep<double>(value.Data.AsSpan(0, lists * value.Width)), Entries = entries };
    }

    public T[] Keep<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        // By pieces, since an array may pass 2 GB. Bytes are compared so that 0 and −0 stay apart.
        static bool AreSame(ReadOnlySpan<T> one, ReadOnlySpan<T> other)
        {
            int same = 0;
            while (same < one.Length && Piece(one, same).SequenceEqual(Piece(other, same)))
            {
                same += PieceLength;
            }

            return same >= one.Length;
        }

        var hash = new HashCode();
        hash.AddBytes(Piece(values, 0));
        List<Array> alike = CollectionsMarshal.GetValueRefOrAddDefault(byHash, hash.ToHashCode(), out _) ??= [];
        foreach (T[] known in alike.OfType<T[]>())
        {
            if (known.Length == values.Length && AreSame(known, values))
            {
                return known;
            }
        }

        T[] own = values.ToArray();
        alike.Add(own);
        return own;
    }

    private static ReadOnlySpan<byte> Piece<T>(ReadOnlySpan<T> values, int start)
        where T : unmanaged => MemoryMarshal.AsBytes(values.Slice(start, Math.Min(PieceLength, values.Length - start)));
}
