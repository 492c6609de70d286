namespace DistBootstrap.Stats;

/// <summary>Why one sample could not be analysed. Checkpoints store the numbers, so never renumber them.</summary>
internal enum SampleFault
{
    /// <summary>No fault of the sample: the request itself is wrong.</summary>
    None = 0,
    NoRows = 1,
    TooFewCategories = 2,
    NotEstimable = 3,
    NotConverged = 4,
    LonelyCluster = 5,
    InvalidValue = 6,
    PerfectFit = 7,
}
