using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Frames.Columns;

namespace DistBootstrap.Stats.Designs;

/// <summary>Strata and clusters read from the data, and the bootstrap that they call for.</summary>
internal sealed class ClusterDesign
{
    private readonly Frame frame;
    private readonly DesignRequest request;
    private readonly Categories strata;
    private readonly Categories clusters;

    // Clusters are numbered by stratum and then by id, so the order of the rows changes no weight where there are ids.
    private ClusterDesign(Frame frame, DesignRequest request)
    {
        (this.frame, this.request) = (frame, request);
        strata = Combine(request.Strata) ?? new Categories([0], new int[frame.Rows]);
        Categories ids = Combine(request.Cluster) ?? EachRow(frame.Rows);
        clusters = request.Strata.Length == 0 ? ids : strata.Cross(ids);
    }

    public static Sample Attach(Frame frame, DesignRequest request, int[] rows, double[] weights, List<string> warnings)
    {
        var design = new ClusterDesign(frame, request);
        var sources = new int[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            sources[i] = design.clusters.Codes[rows[i]] >= 0 ? design.clusters.Codes[rows[i]] : throw design.Unplaced(rows[i]);
        }

        Replication replication = design.Replicate(warnings);
        if (rows.Length < frame.Rows && request.Df is null && request.Cluster.Length > 0)
        {
            design.WarnOfNarrowDomain(rows, replication.Df, warnings);
        }

        return new Sample(weights, sources, weights, replication);
    }

    private static Categories EachRow(int rows)
    {
        var every = new Categories(new double[rows], new int[rows]);
        for (int row = 0; row < rows; row++)
        {
            every.Values[row] = every.Codes[row] = row;
        }

        return every;
    }

    private Categories? Combine(string[] names) =>
        names.Length == 0 ? null : names.Select(name => Categories.Of(frame[name].Values)).Aggregate((outer, inner) => outer.Cross(inner));

    private Replication Replicate(List<string> warnings)
    {
        int[] firstRows = clusters.FirstRows();
        List<Stratum> found = [];
        for (int cluster = 0, start = 0; cluster < firstRows.Length; cluster++)
        {
            if (cluster + 1 == firstRows.Length || strata.Codes[firstRows[cluster + 1]] != strata.Codes[firstRows[start]])
            {
                found.Add(new Stratum(firstRows[start], cluster + 1 - start, 0));
                start = cluster + 1;
            }
        }

        ReplicateSource source;
        if (request.Poisson)
        {
            source = new PoissonSource((ulong)request.Seed, Inclusion(firstRows));
        }
        else
        {
            found = SettleLonely(request.Fpc is null ? found : WithFractions(found, request.Fpc), warnings);
            source = new RaoWuSource((ulong)request.Seed, [.. found.Select(h => h.Clusters)], [.. found.Select(h => h.Fraction)]);
        }

        return clusters.Count > found.Count
            ? new Replication(ReplicateType.Bootstrap, request.Replicates, [1.0 / request.Replicates], clusters.Count - found.Count, source)
            {
                Generated = new GeneratedDesign(
                    found.Count,
                    clusters.Count,
                    request.Cluster.Length == 0,
                    request.Fpc is not null,
                    request.Poisson,
                    request.Seed
                ),
            }
            : throw new InputException("No stratum has two clusters, so there is no variance to estimate. Check --strata and --cluster.")
            {
                Fault = SampleFault.LonelyCluster,
            };
    }

    private List<Stratum> WithFractions(List<Stratum> found, string name)
    {
        double[] fpc = Sample.Numbers(frame, name, "--fpc");
        RequireConstant(fpc, strata, $"--fpc {name}", "stratum");
        bool areFractions = found.TrueForAll(h => fpc[h.Row] <= 1);
        return found.ConvertAll(h =>
            (areFractions ? fpc[h.Row] : h.Clusters / fpc[h.Row]) is >= 0 and <= 1 and var fraction
                ? h with
                {
                    Fraction = fraction,
                }
                : throw new InputException(
                    Words.Plain($"{frame.Place(h.Row)}: --fpc {name} is {fpc[h.Row]} in a stratum of {h.Clusters} sampled clusters. ")
                        + "Give each stratum's number of clusters in the population, or in every stratum its sampling fraction."
                )
        );
    }

    private double[] Inclusion(int[] firstRows)
    {
        string name = request.Inclusion ?? request.Weight!;
        double[] column = Sample.Numbers(frame, name, "--inclusion");
        if (request.Cluster.Length > 0)
        {
            RequireConstant(column, clusters, $"--inclusion {name}", "cluster");
        }

        // A row with no weight is in no estimate, so any factor serves it.
        return Array.ConvertAll(firstRows, row => (
                request.Inclusion is not null ? column[row]
                : column[row] > 0 ? 1 / column[row]
                : 1
            ) switch
            {
                >= 0 and <= 1 + 1e-9 and var probability => Math.Min(1, probability),
                _ => throw new InputException(
                    Words.Plain($"{frame.Place(row)}: {name} is {column[row]}, which gives no probability from 0 to 1. ")
                        + "--poisson takes 1/weight, so rescaled weights need --inclusion COLUMN."
                )
                {
                    Fault = SampleFault.InvalidValue,
                },
            });
    }

    private void RequireConstant(double[] values, Categories groups, string what, string group)
    {
        int[] first = groups.FirstRows();
        for (int row = 0; row < values.Length; row++)
        {
            if (groups.Codes[row] >= 0 && values[row] != values[first[groups.Codes[row]]])
            {
                throw new InputException(
                    $"{frame.Place(row)}: {what} is missing, or differs from the first row of its {group}. It needs one value a {group}."
                );
            }
        }
    }

    private List<Stratum> SettleLonely(List<Stratum> found, List<string> warnings)
    {
        List<Stratum> lonely = found.FindAll(h => h.IsLonely);
        if (lonely.Count == 0 || found.Count == 1)
        {
            return found;
        }

        string named =
            $"{(lonely.Count == 1 ? "Stratum" : "Each of the strata")} {Words.List(lonely.Select(NameOf))} of {string.Join(", ", request.Strata)} has one cluster";
        if (request.Lonely == LonelyRule.Fail)
        {
            throw new InputException(
                $"{named} ({frame.Place(lonely[0].Row)}), so its variance cannot be estimated. "
                    + "Use --lonely certainty if it was certain to be chosen, or --lonely collapse to merge it with a neighbour."
            )
            {
                Fault = SampleFault.LonelyCluster,
            };
        }

        if (request.Lonely == LonelyRule.Certainty)
        {
            warnings.Add($"{named}, taken as certain: it adds nothing to the variance.");
            return found;
        }

        warnings.Add($"{named}, and was merged with the next stratum in order (the last with the one before).");
        List<Stratum> merged = [];
        for (int h = 0; h < found.Count; h++)
        {
            if (merged.Count > 0 && (merged[^1].IsLonely || (h == found.Count - 1 && found[h].IsLonely)))
            {
                merged[^1] = merged[^1].Merge(found[h]);
            }
            else
            {
                merged.Add(found[h]);
            }
        }

        return merged;
    }

    private void WarnOfNarrowDomain(int[] rows, double df, List<string> warnings)
    {
        int Reached(Categories groups) => rows.Select(row => groups.Codes[row]).Distinct().Count();
        int reached = Reached(clusters);
        if (reached - Reached(strata) < df / 2)
        {
            warnings.Add(
                Words.Plain(
                    $"The rows used lie in {reached} of the {clusters.Count} clusters, so {df} degrees of freedom may be too many. --df sets them."
                )
            );
        }
    }

    private string NameOf(Stratum stratum) =>
        string.Join('/', request.Strata.Select(name => frame[name].Show(frame[name].Values[stratum.Row])));

    private InputException Unplaced(int row)
    {
        string name = request.IdentifierColumns.First(name => double.IsNaN(frame[name].Values[row]));
        return new InputException(
            $"{frame.Place(row)}: {name} is missing, so the row has no place in the design. "
                + $"Correct it, or leave such rows out with --where 'not missing({name})'."
        );
    }

    private readonly record struct Stratum(int Row, int Clusters, double Fraction)
    {
        public bool IsLonely => Clusters == 1 && Fraction < 1;

        public Stratum Merge(Stratum other) =>
            new(Row, Clusters + other.Clusters, (Clusters + other.Clusters) / ((Clusters / Fraction) + (other.Clusters / other.Fraction)));
    }
}
