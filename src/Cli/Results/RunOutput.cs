namespace DistBootstrap.Cli.Results;

// Part of result.json, whose fields are a public contract: add to them, and never rename or remove.

/// <summary>All that may differ between two runs of the same input and seed.</summary>
internal sealed record RunOutput(
    string Version,
    double Seconds,
    WorkerOutput[] Workers,
    long Resumed,
    string CommandLine,
    InputOutput[]? Inputs,
    string[] Notes
)
{
    public double? ReadSeconds { get; init; }

    public double? ComputeSeconds { get; init; }
}

internal sealed record WorkerOutput(string Address, int Chunks);

internal sealed record InputOutput(string File, string Sha256);
