namespace DistBootstrap.Cli.Results;

// These records are result.json: each property is a field, in snake case, left out when it is null. They are a public contract,
// so add to them and never rename or remove. docs/formats.md describes them.
internal sealed record AnalysisOutput(
    int Format,
    string Command,
    string Title,
    double Alpha,
    long N,
    RowsOutput? Rows,
    double? DesignDf,
    DesignOutput? Design,
    ReplicatesOutput? Replicates,
    CoefficientOutput[]? Coefficients,
    TestOutput[] Tests,
    TableOutput? Table,
    GroupOutput[]? Groups,
    string[] Notes,
    string[] Warnings,
    RunOutput Run
)
{
    public const int CurrentFormat = 1;
}

internal sealed record RowsOutput(int Read, int OutsideDomain, int Missing);

/// <summary>The counts and the seed are there for generated replicates.</summary>
internal sealed record DesignOutput(string? Weight, string? Where, string Description, int? Strata, int? Clusters, long? Seed);

/// <summary>A jackknife with one scale a replicate has their mean as its scale, and the list too.</summary>
internal sealed record ReplicatesOutput(string Type, int Used, int Failed, double Scale, double[]? Scales);

internal sealed record CoefficientOutput(string Name, double Estimate, double? Se, double[]? WaldInterval, bool? Separated);

internal sealed record TestOutput(
    string Hypothesis,
    string Statement,
    int Df,
    double[]? DesignEffects,
    double[]? Interval,
    string? Coefficient,
    double? NaiveLevel,
    string? Recommended,
    Dictionary<string, MethodOutput> Methods
);

internal sealed record MethodOutput(
    double Statistic,
    double P,
    double? Df,
    double? DenominatorDf,
    double? Mcse,
    bool? AtFloor,
    double? FamilywiseP
);

internal sealed record TableOutput(string[] Variables, string[][] Levels, CellOutput[] Cells, CellOutput[] Margins);

internal sealed record CellOutput(
    string?[] Levels,
    double Proportion,
    double? Se,
    double? DesignEffect,
    double? Expected,
    double? Residual
);

internal sealed record GroupOutput(string Name, long N, int Clusters, double[] Proportions, double?[] DesignEffects, double? Clustering);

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
