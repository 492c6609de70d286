using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using DistBootstrap.Stats;

namespace DistBootstrap.Data.Cells;

/// <summary>
/// Room for supplied replicate weights, which are most of a run's memory. Large amounts come from native slabs on huge pages:
/// faulting in hundreds of megabytes 4 KB at a time costs as much as parsing them.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The pieces outlive this object, so a slab is freed when the last is collected.")]
internal sealed unsafe partial class WeightMemory(string file)
{
    private const int HugePage = 2 << 20;
    private const int SlabBytes = 64 << 20;
    private const int AdviseHugePages = 14;

    private readonly Lock gate = new();
    private long taken;
    private long available;
    private Slab? slab;
    private long used;

    /// <summary>Not zeroed.</summary>
    public Memory<T> Take<T>(long count)
        where T : unmanaged
    {
        long bytes = count * sizeof(T);
        lock (gate)
        {
            taken += bytes;
            if (taken < HugePage)
            {
                return new T[count];
            }

            available = available > 0 ? available : GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
            if (taken > available || count > int.MaxValue)
            {
                throw new InputException(
                    $"The replicate weights of {file} need more than the {available >> 20:N0} MB of memory here.",
                    "Name fewer with a range such as BSW1-BSW500, or use a larger machine."
                );
            }

            if (slab is null || used + bytes > slab.Bytes)
            {
                slab = new Slab(Math.Max(SlabBytes, bytes));
                used = 0;
            }

            used += bytes;
            return new Piece<T>(slab, used - bytes, (int)count).Memory;
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nuint length, int advice);

    private sealed class Slab : SafeHandle
    {
        public Slab(long bytes)
            : base(0, ownsHandle: true)
        {
            Bytes = bytes;
            SetHandle((nint)NativeMemory.AlignedAlloc((nuint)bytes, HugePage));
            if (OperatingSystem.IsLinux())
            {
                // A refusal costs only speed.
                _ = Advise(handle, (nuint)bytes, AdviseHugePages);
            }
        }

        public long Bytes { get; }

        public override bool IsInvalid => handle == 0;

        protected override bool ReleaseHandle()
        {
            NativeMemory.AlignedFree((void*)handle);
            return true;
        }
    }

    private sealed class Piece<T>(Slab slab, long offset, int length) : MemoryManager<T>
        where T : unmanaged
    {
        private T* Start => (T*)(slab.DangerousGetHandle() + offset);

        public override Span<T> GetSpan() => new(Start, length);

        public override MemoryHandle Pin(int elementIndex = 0) => new(Start + elementIndex);

        public override void Unpin() { }

        protected override void Dispose(bool disposing) { }
    }
}
