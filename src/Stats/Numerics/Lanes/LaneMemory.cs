using System.Runtime.InteropServices;

namespace DistBootstrap.Stats.Numerics.Lanes;

/// <summary>Zeroed working arrays that start on a cache line, so no vector load is split. Freed together.</summary>
internal sealed unsafe class LaneMemory : IDisposable
{
    private const int CacheLine = 64;
    private const int SmallestBlock = 16 * 1024;

    private readonly List<nint> blocks = [];
    private byte* next;
    private long left;

    public T* Take<T>(long count)
        where T : unmanaged
    {
        long bytes = ((count * sizeof(T)) + CacheLine - 1) / CacheLine * CacheLine;
        if (bytes > left)
        {
            left = Math.Max(bytes, SmallestBlock);
            next = (byte*)NativeMemory.AlignedAlloc((nuint)left, CacheLine);
            blocks.Add((nint)next);
        }

        byte* taken = next;
        NativeMemory.Clear(taken, (nuint)bytes);
        next += bytes;
        left -= bytes;
        return (T*)taken;
    }

    public void Dispose()
    {
        foreach (nint block in blocks)
        {
            NativeMemory.AlignedFree((void*)block);
        }

        blocks.Clear();
        left = 0;
    }
}
