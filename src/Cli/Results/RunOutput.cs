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

    /// <summary>The coordinator's, for a study's own code.</summary>
    public string? Interpreter { get; init; }

    /// <summary>Those that depend on the machines, and so cannot stand with the results.</summary>
    public string[]? Warnings { get; init; }
}

internal sealed record WorkerOutput(string Address, int Chunks, string? Interpreter = null);

internal sealed record InputOutput(string File, string Sha256);
