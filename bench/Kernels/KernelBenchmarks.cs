using BenchmarkDotNet.Attributes;
using DistBootstrap.Stats.Numerics.Lanes;

namespace DistBootstrap.Kernels;

public class KernelBenchmarks : IDisposable
{
    private readonly LaneMemory memory = new();
    private readonly Dictionary<string, Kernel> kernels;
    private Action? run;

    public KernelBenchmarks() => kernels = LaneWidth.Create(new KernelSet(memory), LaneWidth.Widest);

    public IEnumerable<string> Names => kernels.Keys;

    [ParamsSource(nameof(Names))]
    public string Name { get; set; } = "";

    internal Kernel this[string name] => kernels[name];

    [GlobalSetup]
    public void Choose() => run = kernels[Name].Run;

    [Benchmark]
    public void Run() => run!();

    public void Dispose()
    {
        memory.Dispose();
        GC.SuppressFinalize(this);
    }
}
