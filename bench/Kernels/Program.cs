using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using DistBootstrap.Kernels;
using Perfolizer.Horology;

Job job = Job
    .Default.WithToolchain(InProcessEmitToolchain.Instance)
    .WithWarmupCount(3)
    .WithIterationCount(11)
    .WithIterationTime(TimeInterval.FromMilliseconds(100));
Summary summary = BenchmarkRunner.Run<KernelBenchmarks>(
    ManualConfig.CreateEmpty().AddJob(job).AddLogger(NullLogger.Instance).WithArtifactsPath("artifacts/bench/kernels")
);
using var kernels = new KernelBenchmarks();
double Rate(BenchmarkReport report) =>
    kernels[(string)report.BenchmarkCase.Parameters[0].Value].Operations / report.ResultStatistics!.Median;
double peak = Rate(summary.Reports.Single(report => report.BenchmarkCase.Parameters[0].Value is KernelSet.Peak));

Console.WriteLine("\n| Kernel, one core | GFLOP/s | Share of the peak |\n| --- | --- | --- |");
foreach (BenchmarkReport report in summary.Reports.OrderByDescending(Rate))
{
    Console.WriteLine($"| {report.BenchmarkCase.Parameters[0].Value} | {Rate(report):F0} | {100 * Rate(report) / peak:F0}% |");
}
