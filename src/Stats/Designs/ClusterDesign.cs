using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Frames.Columns;

namespace DistBootstrap.Stats.Designs;

/// <summary>Strata and clusters read from the data, and the replicates that they call for.</summary>
internal sealed class ClusterDesign : IWeightSource
{
    private readonly Frame frame;
    private readonly DesignRequest request;
    private readonly long seed;
    private readonly Categories strata;
    private readonly Categories clusters;

    // Clusters are numbered by stratum and then by id, so the order of the rows changes no weight where there are ids.
    public ClusterDesign(Frame frame, DesignRequest request, long seed)
    {
        (this.frame, this.request, this.seed) = (frame, request, seed);
        strata = Combine(request.Strata) ?? new Categories([0], new int[frame.Rows]);
        Categories ids = Combine(request.Cluster) ?? EachRow(frame.Rows);
        clusters = request.Strata.Length == 0 ? ids : strata.Cross(ids);
    }

    public Weighting Weigh(double[] weights, Remarks remarks) => new(weights, clusters.Codes, weights, Replicate(remarks));

    public Weighting Confine(Weighting domain, int[] rows, Remarks remarks)
    {
        if (Array.IndexOf(domain.Sources, -1) is >= 0 and var unplaced)
        {
            throw Unplaced(rows[unplaced]);
        }

        return request.Values.Get(DesignOptions.DfOfWholeDesign)
            ? domain
            : domain with { Replication = domain.Replication with { Df = DomainDf(domain) } };
    }

    // Clusters minus strata, counting those that hold a row with a positive weight, as R's degf does.
    private static int DomainDf(Weighting domain)
    {
        bool[] isReached = domain.ReachedSources();
        (int df, int first) = (0, 0);
        foreach (int count in domain.Replication.Generated!.Layout.Clusters)
        {
            df += Math.Max(0, isReached.AsSpan(first, count).Count(true) - 1);
            first += count;
        }

        return df;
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

    private Replication Replicate(Remarks remarks)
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

        if (!request.Poisson)
        {
            found = SettleLonely(request.Fpc is null ? found : WithFractions(found, request.Fpc), remarks);
        }

        var layout = new Stratification([.. found.Select(h => h.Clusters)], [.. found.Select(h => h.Fraction)]);
        var design = new GeneratedDesign(layout, request.Cluster.Length == 0, request.Fpc is not null)
        {
            Inclusion = request.Poisson ? Inclusion(firstRows) : null,
        };
        if (clusters.Count <= found.Count)
        {
            throw new InputException(
                "No stratum has two clusters, so there is no variance to estimate.",
                $"Check {DesignOptions.Strata} and {DesignOptions.Cluster}.",
                SampleFault.LonelyCluster
            );
        }

        return ReplicateGenerator.Generate(design, request, seed, h => frame.Place(found[h].Row));
    }

    private List<Stratum> WithFractions(List<Stratum> found, string name)
    {
        double[] fpc = frame.Numbers(name, DesignOptions.Fpc);
        RequireConstant(fpc, strata, $"{DesignOptions.Fpc} {name}", "stratum");
        bool areFractions = found.TrueForAll(h => fpc[h.Row] <= 1);
        return found.ConvertAll(h =>
            (areFractions ? fpc[h.Row] : h.Clusters / fpc[h.Row]) is >= 0 and <= 1 and var fraction
                ? h with
                {
                    Fraction = fraction,
                }
                : throw new InputException(
                    $"{frame.Place(h.Row)}: {DesignOptions.Fpc} {name} is {fpc[h.Row]} in a stratum of {h.Clusters} sampled clusters.",
                    "Give each stratum's number of clusters in the population, or in every stratum its sampling fraction."
                )
        );
    }

    private double[] Inclusion(int[] firstRows)
    {
        string name = request.Inclusion ?? request.Weight!;
        double[] column = frame.Numbers(name, DesignOptions.Inclusion);
        if (request.Cluster.Length > 0)
        {
            RequireConstant(column, clusters, $"{DesignOptions.Inclusion} {name}", "cluster");
        }

        double ProbabilityAt(int row)
        {
            // A row with no weight is in no estimate, so any factor serves it.
            double fromWeight = column[row] > 0 ? 1 / column[row] : 1;
            double probability = request.Inclusion is null ? fromWeight : column[row];
            return probability is >= 0 and <= 1 + 1e-9
                ? Math.Min(1, probability)
                : throw new InputException(
                    $"{frame.Place(row)}: {name} is {column[row]}, which gives no probability from 0 to 1.",
                    $"{DesignOptions.Poisson} takes 1/weight, so rescaled weights need {DesignOptions.Inclusion}.",
                    SampleFault.InvalidValue
                );
        }

        return Array.ConvertAll(firstRows, ProbabilityAt);
    }

    private void RequireConstant(double[] values, Categories groups, Phrase what, string group)
    {
        int[] first = groups.FirstRows();
        for (int row = 0; row < values.Length; row++)
        {
            if (groups.Codes[row] >= 0 && values[row] != values[first[groups.Codes[row]]])
            {
                throw new InputException(
                    $"{frame.Place(row)}: {what} is missing, or differs from the first row of its {group}.",
                    $"It needs one value a {group}."
                );
            }
        }
    }

    private List<Stratum> SettleLonely(List<Stratum> found, Remarks remarks)
    {
        List<Stratum> lonely = found.FindAll(h => h.IsLonely);
        if (lonely.Count == 0 || found.Count == 1)
        {
            return found;
        }

        string named =
            $"{(lonely.Count == 1 ? "Stratum" : "Each of the strata")} {Words.List(lonely.Select(NameOf))} of "
                + $"{string.Join(", ", request.Strata)} has one cluster";
        if (request.Values.Get(DesignOptions.Lonely) == LonelyRule.Fail)
        {
            throw new InputException(
                $"{named} ({frame.Place(lonely[0].Row)}), so its variance cannot be estimated.",
                $"Use {DesignOptions.Lonely} certainty if it was certain to be chosen, or {DesignOptions.Lonely} collapse to merge it "
                    + $"with a neighbour.",
                SampleFault.LonelyCluster
            );
        }

        if (request.Values.Get(DesignOptions.Lonely) == LonelyRule.Certainty)
        {
            remarks.Warn($"{named}, taken as certain: it adds nothing to the variance.");
            return found;
        }

        remarks.Warn($"{named}, and was merged with the next stratum in order (the last with the one before).");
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

    private string NameOf(Stratum stratum) =>
        string.Join('/', request.Strata.Select(name => frame[name].Show(frame[name].Values[stratum.Row])));

    private InputException Unplaced(int row)
    {
        string name = request.IdentifierColumns.First(use => double.IsNaN(frame[use.Name].Values[row])).Name;
        return new InputException(
            $"{frame.Place(row)}: {name} is missing, so the row has no place in the design.",
            $"Correct it, or leave such rows out with {RowOptions.Where} 'not missing({name})'."
        );
    }

    private readonly record struct Stratum(int Row, int Clusters, double Fraction)
    {
        public bool IsLonely => Clusters == 1 && Fraction < 1;

        public Stratum Merge(Stratum other) =>
            new(Row, Clusters + other.Clusters, (Clusters + other.Clusters) / ((Clusters / Fraction) + (other.Clusters / other.Fraction)));
    }
}
