using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Studies.Settings;

namespace DistBootstrap.Stats.Studies;

/// <summary>A sample as an agency would ship it: with replicate factors in place of its strata and clusters.</summary>
internal sealed record Handover(Survey Survey, Replication Replication)
{
    private const string Stem = "_replicate";
    private const int Panel = ReplicateMatrix.PanelWidth;

    /// <summary>What reads the columns of <see cref="WithColumns"/>.</summary>
    public OptionValues Options => Replication.AsSupplied(Stem);

    public static Handover Of(Survey survey, DesignRequest design)
    {
        // Any calibration is left to the analysis.
        Weighting whole = WeightPipeline.Run(survey, design, [], [.. Enumerable.Range(0, survey.Frame.Rows)], new Remarks(Origin.Keys));
        (ReplicateSource source, int count) = (whole.Replication.Source, whole.Replication.Count);
        if ((long)source.Count * count > Limits.ReplicateResults)
        {
            throw new InputException(
                $"{count} replicates of {source.Count} clusters pass the limit of {Limits.ReplicateResults:N0} supplied weights.",
                "Use fewer of either."
            );
        }

        double[] factors = GC.AllocateUninitializedArray<double>(ReplicateMatrix.PanelsFor(count) * source.Count * Panel);
        for (int panel = 0; panel * Panel < count; panel++)
        {
            source.Fill(panel, factors.AsSpan(panel * source.Count * Panel, source.Count * Panel));
        }

        // The rows of a cluster share a line of the matrix, as in a file of weights that is keyed by household.
        var supplied =
            new SuppliedWeights(new ReplicateMatrix(count, [new ReplicateSegment(source.Count, factors)]), [], survey.Frame.Place)
            {
                MatrixRows = whole.Sources,
                KnownScales = whole.Replication.Scales,
            };
        return new Handover(survey with { Supplied = supplied }, whole.Replication);
    }

    public Frame WithColumns()
    {
        SuppliedWeights supplied = Survey.Supplied!;
        ReplicateSegment factors = supplied.Matrix.Segments[0];
        Column Replicate(int b) => Column.OfNumbers(Stem + (b + 1), Array.ConvertAll(supplied.MatrixRows!, line => factors[line, b]));
        return Survey.Frame with { Columns = [.. Survey.Frame.Columns, .. Enumerable.Range(0, Replication.Count).Select(Replicate)] };
    }
}
