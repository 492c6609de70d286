using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Numerics.Lanes;

namespace DistBootstrap.Stats.Inference.Jobs;

/// <summary>Any function of a replicate's weights, written as plain code.</summary>
internal interface IScalarStatistic
{
    /// <summary>How many numbers it gives.</summary>
    int Count { get; }

    /// <summary>Called from several threads at once. The numbers of a failure are ignored.</summary>
    ReplicateStatus Compute(ReadOnlySpan<double> weights, Span<double> numbers);

    void Write(BinaryWriter writer);
}

/// <summary>Runs a scalar statistic on one replicate after another.</summary>
/// <param name="map">From a replicate's factors to the weights that the statistic takes: of rows, or of groups of them.</param>
/// <param name="statistic">Its numbers follow the status.</param>
internal sealed class ScalarModel(TotalsMap map, IScalarStatistic statistic) : IReplicateModel
{
    public int Width => 1 + statistic.Count;

    public IEnumerable<ResultColumn> Columns => ResultColumn.Numbered("statistic", statistic.Count, "value");

    public static ScalarModel Read(BinaryReader reader, Func<BinaryReader, IScalarStatistic> readStatistic) =>
        new(TotalsMap.Read(reader), readStatistic(reader));

    public void Write(BinaryWriter writer)
    {
        map.Write(writer);
        statistic.Write(writer);
    }

    public IPanelKernel CreateKernel<T>(LaneMemory memory)
        where T : unmanaged, ILanes<T> => new Kernel<T>(map, statistic, memory);

    private sealed unsafe class Kernel<T>(TotalsMap map, IScalarStatistic statistic, LaneMemory memory) : IPanelKernel
        where T : unmanaged, ILanes<T>
    {
        private readonly T* weights = memory.Take<T>(map.Count);

        public void Run(FactorBatch batch, Span<double> results)
        {
            for (int vector = 0; vector < batch.Vectors; vector++)
            {
                T total = map.Apply(batch[vector], weights);
                for (int lane = 0; lane < T.Count; lane++, results = results[(1 + statistic.Count)..])
                {
                    Span<double> numbers = results.Slice(1, statistic.Count);
                    ReplicateStatus status =
                        Lane.At(total, lane) > 0
                            ? statistic.Compute(Lane.Gather(weights, map.Count, lane), numbers)
                            : ReplicateStatus.NoWeight;
                    results[0] = (int)status;
                    if (status.IsFailure())
                    {
                        numbers.Fill(double.NaN);
                    }
                }
            }
        }
    }
}
