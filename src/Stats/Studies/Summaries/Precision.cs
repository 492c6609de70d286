namespace DistBootstrap.Stats.Studies.Summaries;

/// <summary>
/// When a condition has enough samples: at the first multiple of the batch at which no rate's Monte Carlo error passes the target. That
/// depends on the samples alone, however the run was divided or resumed.
/// </summary>
/// <param name="Batch">The study's number of samples.</param>
/// <param name="Target">Null to stop after one batch.</param>
/// <param name="Levels">How many α there are.</param>
internal sealed record Precision(long Batch, double? Target, int Levels)
{
    private long MostBatches => Study.MostSamples / Batch;

    public bool IsMet(MethodTally[] tallies, long drawn) =>
        drawn % Batch == 0 && (drawn / Batch == MostBatches || CouldBeMet(tallies, 0));

    /// <summary>The next multiple at which it could be met, so that few rounds are needed and no sample is wasted.</summary>
    public long NextChance(MethodTally[] tallies, long drawn)
    {
        (long low, long high) = ((drawn / Batch) + 1, MostBatches);
        while (low < high)
        {
            long middle = (low + high) / 2;
            (low, high) = CouldBeMet(tallies, (middle * Batch) - drawn) ? (low, middle) : (middle + 1, high);
        }

        return low * Batch;
    }

    /// <summary>Where it will be met if the rates stay as they are.</summary>
    public long Expected(MethodTally[] tallies, long drawn)
    {
        double wanted = Variances(tallies, 0).DefaultIfEmpty(0).Max() / (Target * Target) * drawn ?? 0;
        return Math.Max(NextChance(tallies, drawn), (long)Math.Min(Math.Ceiling(wanted / Batch), MostBatches) * Batch);
    }

    private bool CouldBeMet(MethodTally[] tallies, long more) =>
        Target is null || Variances(tallies, more).All(variance => variance <= Target * Target);

    // At their least, when every further sample goes the commoner way. Two rejections and two acceptances are added, as by Agresti and
    // Coull, or a rate of 0 in a few samples would pass for exact.
    private IEnumerable<double> Variances(MethodTally[] tallies, long more) =>
        from tally in tallies
        where tally.Samples > 0
        from level in Enumerable.Range(0, Levels)
        let rarer = (Math.Min(tally.Rejections(level), tally.Samples - tally.Rejections(level)) + 2.0) / (tally.Samples + more + 4)
        select rarer * (1 - rarer) / (tally.Samples + more);
}
