using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Frames.Columns;

namespace DistBootstrap.Stats;

/// <summary>
/// How the sample was drawn: either the agency's <see cref="ReplicateWeights"/>, or the strata and clusters to generate them from.
/// Each property is the command line's flag of the same name.
/// </summary>
public sealed class SurveyDesign
{
    /// <summary>The column of main weights. Without it every weight is 1.</summary>
    public string? Weight { get; init; }

    /// <summary>The column of strata. Without it there is one.</summary>
    public string? Strata { get; init; }

    /// <summary>The column of clusters, which are nested in strata. Without it each row is one.</summary>
    public string? Cluster { get; init; }

    /// <summary>The column that gives each stratum's clusters in the population, or its sampling fraction.</summary>
    public string? Fpc { get; init; }

    /// <summary>True when each row was drawn independently, with probability 1/weight.</summary>
    public bool Poisson { get; init; }

    /// <summary>What to do with a stratum of one cluster: "fail", "certainty" or "collapse".</summary>
    public string Lonely { get; init; } = "fail";

    /// <summary>How many replicates to generate.</summary>
    public int Replicates { get; init; } = DesignRequest.DefaultReplicates;

    /// <summary>The same seed gives the same weights as the command line does.</summary>
    public long Seed { get; init; } = DesignRequest.DefaultSeed;

    /// <summary>Supplied weights: one array a replicate, with one weight a row.</summary>
    public IReadOnlyList<double[]>? ReplicateWeights { get; init; }

    /// <summary>"bootstrap", "brr", "mean-bootstrap:R", "fay:RHO", "sdr", "jk1" or "jackknife".</summary>
    public string ReplicateType { get; init; } = "bootstrap";

    /// <summary>The c of V = c Σ (θ* − θ̂)²: one number, or for a jackknife one a replicate.</summary>
    public IReadOnlyList<double>? ReplicateScale { get; init; }

    /// <summary>The design's degrees of freedom, in place of clusters minus strata, or replicates minus 1.</summary>
    public double? Df { get; init; }

    internal DesignRequest Request =>
        new()
        {
            Weight = Weight,
            Strata = Strata is null ? [] : [Strata],
            Cluster = Cluster is null ? [] : [Cluster],
            Fpc = Fpc,
            Poisson = Poisson,
            Lonely = DesignRequest.ParseLonely(Lonely),
            Replicates = Replicates,
            Seed = Seed,
            Df = Df,
            SuppliedType = Designs.Replicates.ReplicateType.Parse(ReplicateType),
            SuppliedScales = ReplicateScale?.ToArray(),
        };

    internal Survey Attach(Frame frame)
    {
        if (ReplicateWeights is not { } weights)
        {
            return ReplicateType == "bootstrap" && ReplicateScale is null
                ? new Survey(frame)
                : throw new InputException("ReplicateType and ReplicateScale describe supplied weights. Set ReplicateWeights too.");
        }

        return (Strata ?? Cluster ?? Fpc) is not null || Poisson
                ? throw new InputException("Supplied replicate weights already hold the design. Remove Strata, Cluster, Fpc and Poisson.")
            : weights.Count < 2 || weights.Any(replicate => replicate?.Length != frame.Rows || replicate.Any(double.IsInfinity))
                ? throw new InputException($"ReplicateWeights needs two or more arrays, each of {frame.Rows} finite weights, one a row.")
            : new Survey(
                frame,
                new SuppliedWeights(
                    ReplicateMatrix.FromColumns(weights, frame.Rows),
                    [.. weights.Select((_, b) => $"number {b + 1}")],
                    frame.Place
                )
            );
    }
}
