using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace DistBootstrap.Stats.Numerics.Lanes;

/// <summary>Something to be built for one lane type.</summary>
internal interface ILaneFactory<out TResult>
{
    TResult Create<T>()
        where T : unmanaged, ILanes<T>;
}

internal static class LaneWidth
{
    /// <summary>The lanes of this machine. The runtime's own preference leaves AVX-512 off on some that gain from it.</summary>
    public static int Widest { get; } =
        Avx512F.IsSupported ? 8
        : Vector256.IsHardwareAccelerated ? 4
        : 2;

    public static TResult Create<TResult>(ILaneFactory<TResult> factory, int width) =>
        width switch
        {
            8 => factory.Create<Lanes512>(),
            4 => factory.Create<Lanes256>(),
            _ => factory.Create<Lanes128>(),
        };
}
