using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Numerics.Lanes;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Designs.Units;

/// <summary>The rows' units at one stage.</summary>
/// <param name="UnitOfRow">−1 for a row that adds no variance there.</param>
/// <param name="ScaleOfRow">What multiplies a row in its unit's total. Null for 1.</param>
internal sealed record Membership(int[] UnitOfRow, double[]? ScaleOfRow = null);

/// <summary>The units that hold a row of the domain and can vary, and the design variance of a total over them.</summary>
/// <param name="stages">A row is in one unit of each.</param>
/// <param name="shares">For each unit, 1 − f: the share of its variance that sampling leaves.</param>
internal abstract class SamplingUnits(Membership[] stages, double[] shares)
{
    public Membership[] Stages => stages;

    public double[] Shares => shares;

    public int Count => shares.Length;

    /// <summary>How many deviations there are.</summary>
    public abstract int Deviations { get; }

    /// <summary>A linear map from the units' totals to deviations, whose squares sum to the variance of the grand total.</summary>
    /// <param name="totals">One for each unit.</param>
    /// <param name="deviations">With room for a <see cref="LaneMatrix"/>'s product.</param>
    public abstract unsafe void Deviate<T>(T* totals, T* deviations)
        where T : unmanaged, ILanes<T>;
}

/// <summary>Units drawn independently: V = Σ (1 − π) t².</summary>
internal sealed class PoissonUnits(int[] ofRow, double[] shares) : SamplingUnits([new(ofRow)], shares)
{
    private readonly double[] roots = Array.ConvertAll(shares, Math.Sqrt);

    public override int Deviations => Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override unsafe void Deviate<T>(T* totals, T* deviations)
    {
        for (int unit = 0; unit < roots.Length; unit++)
        {
            deviations[unit] = totals[unit] * roots[unit];
        }
    }
}

/// <summary>Units that supplied replicates move together: V = Σ c (Σ (r − 1) t)².</summary>
internal sealed class ReplicatedUnits(int[] ofRow, double[] shares, LaneMatrix root) : SamplingUnits([new(ofRow)], shares)
{
    public override int Deviations => root.Rows;

    public override unsafe void Deviate<T>(T* totals, T* deviations) => root.Apply(totals, deviations);
}
