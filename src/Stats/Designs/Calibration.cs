using DistBootstrap.Stats.Designs.Replicates;

namespace DistBootstrap.Stats.Designs;

/// <summary>How the weights were calibrated, as a result records it.</summary>
/// <param name="Method">Raking or linear.</param>
/// <param name="Margins">The variables whose totals were known.</param>
/// <param name="Bounds">Those set on the factors.</param>
/// <param name="Factors">The least and the greatest by which a main weight was multiplied.</param>
internal sealed record CalibrationSummary(string Method, string[] Margins, double[]? Bounds, double[] Factors);

/// <summary>What a calibration leaves behind, since a total's variance then depends on rows outside its domain.</summary>
/// <param name="Source">The calibrated replicates, whose sources are called parts.</param>
/// <param name="Factors">The main weight's g in each cell.</param>
/// <param name="Parts">The whole sample with a row for each part, and replicates that keep those factors.</param>
/// <param name="Names">What to call each total.</param>
/// <param name="Summary">For the result.</param>
internal sealed record Calibration(CalibratedSource Source, double[] Factors, Weighting Parts, string[] Names, CalibrationSummary Summary)
{
    public double FactorOf(int part) => part >= 0 && Source.Cells[part] is >= 0 and var cell ? Factors[cell] : 0;

    /// <summary>Why a replicate could not be calibrated.</summary>
    public Problem Explain(int replicate) =>
        new(
            $"Replicate {replicate + 1} cannot reach the known total for {Names[Source.MissedBy(replicate)]}.",
            Summary.Bounds is null
                ? Phrase.Of($"Merge levels that few clusters have.")
                : Phrase.Of($"Merge levels that few clusters have, or widen {DesignOptions.CalibrationBounds}.")
        )
        {
            Fault = SampleFault.NotCalibrated,
        };
}
