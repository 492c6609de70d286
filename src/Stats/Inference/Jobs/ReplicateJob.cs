using DistBootstrap.Stats.Analyses.Contingency;
using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Inference.Fitting;
using DistBootstrap.Stats.Numerics.Lanes;
using DistBootstrap.Stats.Studies;

namespace DistBootstrap.Stats.Inference.Jobs;

/// <summary>What is refitted to each replicate. A result's first number is its <see cref="ReplicateStatus"/>.</summary>
internal interface IReplicateModel
{
    int Width { get; }

    void Write(BinaryWriter writer);

    IPanelKernel CreateKernel<T>(LaneMemory memory)
        where T : unmanaged, ILanes<T>;
}

/// <summary>The replicates of one analysis.</summary>
internal sealed class ReplicateJob(ReplicateSource source, int replicates, IReplicateModel model) : IJob
{
    private const int Panel = ReplicateMatrix.PanelWidth;

    public long Units => replicates;

    public int Width => model.Width;

    public int Grain => Panel;

    public string UnitName => "replicates";

    public long InputPerGrain => source is SuppliedSource ? (long)source.Count * Panel : 0;

    public static ReplicateJob Read(BinaryReader reader) =>
        new(
            ReplicateSource.Read(reader),
            reader.ReadInt32(),
            reader.ReadBoolean() ? RegressionModel.Read(reader) : TableModel.Read(reader)
        );

    public void CopyInput(long offset, Span<double> destination) => ((SuppliedSource)source).Matrix.Copy(offset, destination);

    public void Write(BinaryWriter writer)
    {
        writer.Write((byte)JobKind.Replicates);
        source.Write(writer);
        writer.Write(replicates);
        writer.Write(model is RegressionModel);
        model.Write(writer);
    }

    public IChunkRunner CreateRunner() => CreateRunner(LaneWidth.Widest);

    public IChunkRunner CreateRunner(int lanes) => new ReplicateRunner(source, model, lanes);

    /// <summary>Computes every replicate on this thread.</summary>
    public void RunHere(Span<double> results, CancellationToken cancellation)
    {
        if (replicates > 0)
        {
            using IChunkRunner runner = CreateRunner();
            runner.Run(0, replicates, [], results, cancellation);
        }
    }
}
