using System.Text.RegularExpressions;
using DistBootstrap.Stats;

namespace DistBootstrap.Data.Surveys;

/// <summary>Which parts of a design a command was given.</summary>
internal sealed record DeclaredDesign(bool HasWeight, bool HasStrata, bool HasCluster);

/// <summary>Points out, by their names alone, replicate weights and design columns that an analysis leaves unused.</summary>
internal static class UnusedDesign
{
    public static IEnumerable<string> Notes(SurveyRequest request, IReadOnlyList<string> names)
    {
        // Supplied replicates hold the whole design.
        if (request.Design is not { } design || request.ReplicateWeights is not null)
        {
            yield break;
        }

        HashSet<string> used = new(request.Columns.Select(column => column.Name), StringComparer.OrdinalIgnoreCase);
        string[] unused = [.. names.Where(name => !used.Contains(name))];
        string[] runs =
        [
            .. DesignNames
                .Runs(unused)
                .Where(run => DesignNames.AreReplicates(run.Prefix, run.Names.Length))
                .Select(run => $"{run.Names[0]}-{run.Names[^1]}"),
        ];
        if (runs.Length > 0)
        {
            yield return $"{Words.List(runs)} look like replicate weights, and this analysis ignores them. "
                + "--replicate-weights uses them, and inspect suggests the other flags.";
        }

        IEnumerable<string> Like(Regex pattern, string flag) =>
            unused.Where(name => pattern.IsMatch(name)).Select(name => $"{name} ({flag})");
        string[] columns =
        [
            .. design.HasWeight ? [] : Like(DesignNames.SamplingWeight(), "--weight"),
            .. design.HasStrata ? [] : Like(DesignNames.Strata(), "--strata"),
            .. design.HasCluster ? [] : Like(DesignNames.Cluster(), "--cluster"),
        ];
        if (columns.Length > 0)
        {
            yield return $"This analysis ignores what looks like part of the design: {Words.List(columns)}. "
                + "If the sample was drawn that way, the p-values need it.";
        }
    }
}
