using DistBootstrap.Data.Surveys;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Designs.Replicates;

namespace DistBootstrap.Cli.Flags;

/// <summary>Where an agency's replicate weights are, and which other flags may go with them.</summary>
internal static class SuppliedFlags
{
    private static readonly Option<string?> File = Option.Text(
        "replicate-file",
        "FILE",
        "A second file that holds the replicate weights.",
        Recording.Never
    );

    private static readonly Option<string[]> Layout = DataFlags.Files("replicate-layout", "The layout of a fixed-width replicate file.");

    public static Option[] All => [File, DataFlags.Key, Layout, DesignOptions.BlanksZero];

    public static void Check(Line line)
    {
        Option weights = DesignOptions.ReplicateWeights;
        bool supplied = line.Has(weights);
        line.Forbid(
            [.. DesignOptions.Supplying, File, DesignOptions.BlanksZero],
            !supplied,
            "describes supplied weights.",
            $"Name them with {weights}, as in 'BSW*'."
        );
        line.Forbid(
            DesignOptions.Generating,
            supplied,
            "is for generating replicates, and supplied weights already hold the design.",
            $"Remove it, or {weights}."
        );
        CheckGenerated(line);
        line.Forbid([Layout], !line.Has(File), $"goes with {File}.", "Add that, or remove it.");
        line.Forbid(
            [DataFlags.Key],
            !line.Has(File) && !DataFlags.MergesOnKey(line),
            $"goes with {File} or --merge.",
            "Add one, or remove it."
        );
        line.Forbid(
            [File],
            !line.Has(DataFlags.Key),
            $"needs {DataFlags.Key}, since rows are never matched by position.",
            "Name the column that both files share."
        );
        line.Forbid(
            [weights],
            !line.Has(DesignOptions.Weight) && !line.Has(DesignOptions.ReplicateFactors),
            $"needs {DesignOptions.Weight}.",
            "Name the main weight that the replicates vary round."
        );
    }

    /// <summary>Refuses what a kind of generated replicates would ignore.</summary>
    public static void CheckGenerated(Line line)
    {
        Option<ReplicateType> type = ReplicateType.TypeOption;
        line.Forbid(
            [type],
            !new Option[] { DesignOptions.ReplicateWeights, DesignOptions.Strata, DesignOptions.Cluster }.Any(line.Has),
            "has no replicates to describe.",
            $"Name an agency's with {DesignOptions.ReplicateWeights}, or generate them from {DesignOptions.Strata} and "
                + $"{DesignOptions.Cluster}."
        );
        line.Forbid(
            [DesignOptions.Replicates],
            !line.Get(type).IsRandom,
            $"is for a bootstrap, and the design fixes the number of {line.Get(type)} replicates.",
            "Remove it."
        );
    }

    public static SurveyRequest Extend(SurveyRequest request, Line line) =>
        request with
        {
            MainWeight = line.Get(DesignOptions.Weight),
            ReplicateWeights = line.Get(DesignOptions.ReplicateWeights),
            ReplicateFile = line.Get(File),
            ReplicateLayouts = line.Get(Layout),
            BlanksAreZero = line.Get(DesignOptions.BlanksZero),
            Design = new DeclaredDesign(line.Has(DesignOptions.Weight), line.Has(DesignOptions.Strata), line.Has(DesignOptions.Cluster)),
        };
}
