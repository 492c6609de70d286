using DistBootstrap.Stats.Inference.Results;

namespace DistBootstrap.Stats.Inference.Tests;

/// <summary>What an analysis concludes from its replicates.</summary>
internal sealed record Findings(TestResult[] Tests, TableContents[] Tables);
