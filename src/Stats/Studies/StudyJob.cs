using DistBootstrap.Stats.Inference.Jobs;

namespace DistBootstrap.Stats.Studies;

/// <summary>The Monte Carlo samples of a study. A worker rebuilds it from the file's settings.</summary>
internal sealed class StudyJob(Study study) : IJob
{
    public long Units => study.Units;

    public int Width => study.Width;

    public int Grain => 1;

    public string UnitName => "samples";

    public long InputPerGrain => 0;

    public static StudyJob Read(BinaryReader reader) => new(Study.Read(reader));

    public void CopyInput(long offset, Span<double> destination) => throw new InvalidOperationException("A study's samples have no input.");

    public void Write(BinaryWriter writer)
    {
        writer.Write((byte)JobKind.Study);
        study.Write(writer);
    }

    public IChunkRunner CreateRunner() => new Runner(study);

    private sealed class Runner(Study study) : IChunkRunner
    {
        private readonly SampleRunner samples = new();

        public void Run(long firstUnit, int count, ReadOnlySpan<double> input, Span<double> results, CancellationToken cancellation)
        {
            double[] Replicate(ReplicateJob job) => samples.ReplicateHere(job, cancellation);
            for (int i = 0; i < count; i++)
            {
                cancellation.ThrowIfCancellationRequested();
                (Scenario scenario, long sample) = study.Locate(firstUnit + i);
                samples.Run(scenario, sample, Replicate, results.Slice(i * study.Width, study.Width));
            }
        }

        public void Dispose() { }
    }
}
