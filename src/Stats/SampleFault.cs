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
    NotCalibrated = 8,
}

internal static class SampleFaults
{
    public static string Describe(this SampleFault fault) =>
        fault switch
        {
            SampleFault.NoRows => "no rows were left to analyse",
            SampleFault.TooFewCategories => "a variable had too few categories",
            SampleFault.NotEstimable => "the hypothesis could not be estimated",
            SampleFault.NotConverged => "the fit did not converge",
            SampleFault.LonelyCluster => "a stratum had one cluster",
            SampleFault.InvalidValue => "a value was out of range",
            SampleFault.PerfectFit => "the model fitted with no residual",
            SampleFault.NotCalibrated => "the weights could not be calibrated",
            _ => "",
        };
}
