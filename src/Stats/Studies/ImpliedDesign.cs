using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Studies.Sampling;

namespace DistBootstrap.Stats.Studies;

/// <summary>The design that a study's sampling gives its analysis.</summary>
internal static class ImpliedDesign
{
    /// <summary>The design options, with those that the file sets taking the place of the sampling's own.</summary>
    /// <param name="plan">The sampling; null where the study's own code generates the samples.</param>
    /// <param name="given">The file's values.</param>
    /// <param name="named">The options that the file names, even to unset them.</param>
    public static OptionValues Of(SamplingPlan? plan, OptionValues given, Option[] named)
    {
        SamplingMethod? method = plan?.Stages[plan.Primary].Method;
        bool poisson = named.Contains(DesignOptions.Poisson) ? given.Get(DesignOptions.Poisson) : method == SamplingMethod.Poisson;

        // The sampling fractions are those of the sampling's own strata and clusters.
        bool corrects = method == SamplingMethod.Srs && !plan!.Subsamples && !poisson;
        corrects &= !named.Contains(DesignOptions.Strata) && !named.Contains(DesignOptions.Cluster);
        return OptionValues
            .None.With(DesignOptions.Weight, SamplingPlan.WeightColumn)
            .With(DesignOptions.Strata, [SamplingPlan.StratumColumn])
            .With(DesignOptions.Cluster, [SamplingPlan.ClusterColumn])
            .With(DesignOptions.Fpc, corrects ? SamplingPlan.InclusionColumn : null)
            .With(DesignOptions.Poisson, poisson)
            .With(DesignOptions.Inclusion, poisson ? SamplingPlan.InclusionColumn : null)
            .Without(named);
    }

    /// <summary>The replicates that the sampling led to, for the user to check.</summary>
    public static string Describe(SamplingPlan? plan, DesignRequest design)
    {
        (string[] clusters, string[] strata) = (design.Cluster, design.Strata);
        if (plan is not null)
        {
            Stage primary = plan.Stages[plan.Primary];
            IEnumerable<string> StrataOf(Stage stage) =>
                stage.Strata.Select(rule => $"{rule.Syntax}").Concat(stage == primary ? [] : [stage.Units]);
            clusters = clusters is [SamplingPlan.ClusterColumn] ? [primary.Units] : clusters;
            strata = strata is [SamplingPlan.StratumColumn] ? [.. plan.Stages[..(plan.Primary + 1)].SelectMany(StrataOf)] : strata;
        }

        return $"{Replication.Scheme(design.Type, design.Poisson)} of each {string.Join(" × ", clusters.DefaultIfEmpty("row"))}"
            + (strata.Length > 0 ? $" within {string.Join(" × ", strata)}" : "")
            + (design.Fpc is null ? "" : ", with a finite population correction");
    }
}
