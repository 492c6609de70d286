namespace DistBootstrap.Stats.Designs.Replicates;

/// <summary>How a replicate's refit ended. Checkpoints store the numbers, so never renumber them.</summary>
internal enum ReplicateStatus : byte
{
    Computed = 0,

    /// <summary>Computed, but a coefficient went to infinity or lost all its rows.</summary>
    Boundary = 1,
    NoWeight = 2,
    NotConverged = 3,
    NotConcave = 4,
    NoResidual = 5,
    ImpossibleCell = 6,

    /// <summary>Numbered apart from the ways in which a model can fail.</summary>
    NotCalibrated = 32,
}

internal static class ReplicateStatuses
{
    public static bool IsFailure(this ReplicateStatus status) => status > ReplicateStatus.Boundary;

    public static string Describe(this ReplicateStatus status) =>
        status switch
        {
            ReplicateStatus.Computed => "computed",
            ReplicateStatus.Boundary => "computed at the boundary",
            ReplicateStatus.NoWeight => "no weight on the rows used",
            ReplicateStatus.NotConverged => "the fit did not converge",
            ReplicateStatus.NotConcave => "negative weights left the likelihood with no maximum",
            ReplicateStatus.NoResidual => "the model fitted with no residual",
            ReplicateStatus.NotCalibrated => "the known totals could not be reached",
            _ => "a cell total was negative, or positive where the sample's is zero",
        };
}
