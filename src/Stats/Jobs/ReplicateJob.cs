using DistBootstrap.Stats.Lanes;
using DistBootstrap.Stats.Regression;
using DistBootstrap.Stats.Replicates;
using DistBootstrap.Stats.Tables;

namespace DistBootstrap.Stats.Jobs;

/// <summary>What is refitted to each replicate. A result's first number is its <see cref="ReplicateStatus"/>.</summary>
internal interface IReplicateModel
{
    int Width { get; }

    void Write(BinaryWriter writer);

    IPanelKernel CreateKernel<T>(LaneMemory memory)
        where T : unmanaged, ILanes<T>;
}

internal unsafe interface IPanelKernel
{
    /// <summary>Refits one vector's replicates. A source's factors start every eight doubles from <paramref name="factors"/>.</summary>
    void Run(double* factors, Span<double> results);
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
        new(ReplicateSource.Read(reader), reader.ReadInt32(), reader.ReadBoolean() ? RegressionModel.Read(reader) : TableModel.Read(reader));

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

    public IChunkRunner CreateRunner(int lanes) => new Runner(source, model, lanes);

    /// <summary>Computes every replicate on this thread.</summary>
    public void RunHere(Span<double> results, CancellationToken cancellation)
    {
        if (replicates > 0)
        {
            using IChunkRunner runner = CreateRunner();
            runner.Run(0, replicates, [], results, cancellation);
        }
    }

    private sealed unsafe class Runner : IChunkRunner, ILaneFactory<IPanelKernel>
    {
        private readonly LaneMemory memory = new();
        private readonly ReplicateSource source;
        private readonly IReplicateModel model;
        private readonly IPanelKernel kernel;
        private readonly int lanes;
        private readonly double* factors;
        private readonly double[] lastResults;

        public Runner(ReplicateSource source, IReplicateModel model, int lanes)
        {
            (this.source, this.model, this.lanes) = (source, model, lanes);
            kernel = LaneWidth.Create(this, lanes);
            factors = memory.Take<double>((long)source.Count * Panel);
            lastResults = new double[lanes * model.Width];
        }

        public IPanelKernel Create<T>()
            where T : unmanaged, ILanes<T> => model.CreateKernel<T>(memory);

        public void Run(long firstUnit, int count, ReadOnlySpan<double> input, Span<double> results, CancellationToken cancellation)
        {
            var panel = new Span<double>(factors, source.Count * Panel);
            int width = model.Width;
            for (int done = 0; done < count; done += lanes)
            {
                if (done % Panel == 0)
                {
                    cancellation.ThrowIfCancellationRequested();
                    if (input.IsEmpty)
                    {
                        source.Fill((firstUnit + done) / Panel, panel);
                    }
                    else
                    {
                        input.Slice(done / Panel * panel.Length, panel.Length).CopyTo(panel);
                    }
                }

                bool whole = count - done >= lanes;
                kernel.Run(factors + (done % Panel), whole ? results.Slice(done * width, lanes * width) : lastResults);
                if (!whole)
                {
                    lastResults.AsSpan(0, (count - done) * width).CopyTo(results[(done * width)..]);
                }
            }
        }

        public void Dispose() => memory.Dispose();
    }
}
