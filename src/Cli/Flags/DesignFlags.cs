using System.CommandLine;
using DistBootstrap.Data.Surveys;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Designs.Replicates;

namespace DistBootstrap.Cli.Flags;

/// <summary>The flags of a bootstrap of clusters, which is all that homogeneity needs.</summary>
internal class BootstrapFlags(FlagSet set)
{
    protected Flag Cluster { get; } = set.Value("--cluster", "COLUMN", "The clusters (primary sampling units). Ids are nested in strata.");

    protected Flag Replicates { get; } =
        set.Value("--replicates", "B", $"How many replicates to generate ({DesignRequest.DefaultReplicates}).");

    protected Flag Seed { get; } = set.Value("--seed", "N", $"The seed of the generated replicates ({DesignRequest.DefaultSeed}).");

    private readonly Flag df = set.Value(
        "--df",
        "N",
        "The design's degrees of freedom (clusters minus strata, or supplied replicates minus 1)."
    );

    public virtual DesignRequest Read(ParseResult line) =>
        new()
        {
            Cluster = Cluster.List(line),
            Replicates = (int)(Replicates.Whole(line, 2, Limits.Replicates) ?? DesignRequest.DefaultReplicates),
            Seed = Seed.Whole(line, long.MinValue, long.MaxValue) ?? DesignRequest.DefaultSeed,
            Df = df.Number(line),
        };

    /// <summary>Adds any files and columns of supplied weights.</summary>
    public virtual SurveyRequest Extend(SurveyRequest request, ParseResult line) => request;
}

/// <summary>A design to generate replicates from.</summary>
internal class GeneratedFlags(FlagSet set) : BootstrapFlags(set)
{
    private readonly Flag strata = set.Value("--strata", "COLUMN", "The strata.");
    private readonly Flag fpc = set.Value("--fpc", "COLUMN", "Each stratum's clusters in the population, or its sampling fraction.");
    private readonly Flag poisson = set.Switch("--poisson", "Units were drawn independently, each with probability 1/weight.");
    private readonly Flag inclusion = set.Value("--inclusion", "COLUMN", "The probabilities for --poisson, where they are not 1/weight.");
    private readonly Flag lonely = set.Value("--lonely", "RULE", "For a stratum of one cluster: fail, certainty or collapse (fail).");

    protected Flag Weight { get; } = set.Value("--weight", "COLUMN", "The main weight.");

    protected Flag[] Generating => [strata, Cluster, fpc, poisson, inclusion, lonely, Replicates];

    public override DesignRequest Read(ParseResult line) =>
        base.Read(line) with
        {
            Weight = Weight.Text(line),
            Strata = strata.List(line),
            Fpc = fpc.Text(line),
            Poisson = poisson.IsOn(line),
            Inclusion = inclusion.Text(line),
            Lonely = DesignRequest.ParseLonely(lonely.Text(line) ?? "fail"),
        };
}

/// <summary>A design to generate replicates from, or an agency's own.</summary>
internal sealed class DesignFlags(FlagSet set) : GeneratedFlags(set)
{
    private readonly Flag weights = set.Value("--replicate-weights", "COLUMNS", "Supplied replicate weights: 'BSW*' or BSW1-BSW500.");
    private readonly Flag type = set.Value(
        "--replicate-type",
        "TYPE",
        "bootstrap, mean-bootstrap:R, brr, fay:RHO, sdr, jk1 or jackknife (bootstrap)."
    );
    private readonly Flag scale = set.Value(
        "--replicate-scale",
        "C",
        "The variance multiplier: one number, or for a jackknife one a replicate."
    );
    private readonly Flag factors = set.Switch("--replicate-factors", "The supplied columns multiply the main weight.");
    private readonly Flag file = set.Value("--replicate-file", "FILE", "A second file that holds the replicate weights.");
    private readonly Flag key = set.Value("--key", "COLUMNS", "The columns that join the two files.");
    private readonly Flag layout = set.Value("--replicate-layout", "FILE", "The layout of a fixed-width replicate file.");

    public override DesignRequest Read(ParseResult line)
    {
        bool supplied = weights.IsGiven(line);
        Array.ForEach([type, scale, factors, file], flag =>
            flag.Forbid(line, !supplied, "describes supplied weights. Name them with --replicate-weights, as in 'BSW*'.")
        );
        Array.ForEach(Generating, flag =>
            flag.Forbid(
                line,
                supplied,
                "is for generating replicates, and supplied weights already hold the design. Remove it, or --replicate-weights."
            )
        );
        Array.ForEach([key, layout], flag => flag.Forbid(line, !file.IsGiven(line), "goes with --replicate-file. Add that, or remove it."));
        file.Forbid(line, key.List(line).Length == 0, "needs --key, the column that both files share. Rows are never matched by position.");
        weights.Forbid(
            line,
            !Weight.IsGiven(line) && !factors.IsOn(line),
            "needs --weight, the main weight that the replicates vary round."
        );
        return base.Read(line) with
        {
            SuppliedType = ReplicateType.Parse(type.Text(line) ?? "bootstrap"),
            SuppliedScales = scale.Numbers(line),
            SuppliedAreFactors = factors.IsOn(line),
        };
    }

    public override SurveyRequest Extend(SurveyRequest request, ParseResult line) =>
        request with
        {
            MainWeight = Weight.Text(line),
            ReplicateWeights = weights.Text(line),
            ReplicateFile = file.Text(line),
            ReplicateLayout = layout.Text(line),
            Key = key.List(line),
        };
}
