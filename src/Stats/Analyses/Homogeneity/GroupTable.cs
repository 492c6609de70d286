using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using DistBootstrap.Stats.Analyses.Contingency;
using DistBootstrap.Stats.Inference.Presentation;
using DistBootstrap.Stats.Inference.Results;

namespace DistBootstrap.Stats.Analyses.Homogeneity;

/// <summary>One group's counts. Its clustering is Brier's C.</summary>
internal sealed record GroupSummary(string Name, long N, int Clusters, double[] Proportions, double?[] DesignEffects, double? Clustering);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull
)]
[JsonSerializable(typeof(GroupSummary[]))]
internal sealed partial class GroupJson : JsonSerializerContext;

internal sealed class GroupTable() : ResultTable<GroupSummary[]>("groups", "The groups")
{
    public static GroupTable Instance { get; } = new();

    public override JsonTypeInfo Json => GroupJson.Default.GroupSummaryArray;

    public override IEnumerable<Block> Show(AnalysisResult result)
    {
        string[] categories = CellTable.PlottedOnly.In(result)!.Levels[0];
        string[] Row(GroupSummary group, int i)
        {
            string[] whole = i > 0 ? ["", "", "", ""] : [group.Name, $"{group.N}", $"{group.Clusters}", Print.Fixed(group.Clustering, 3)];
            return [.. whole, categories[i], Print.Fixed(group.Proportions[i], 4), Print.Fixed(group.DesignEffects[i], 2)];
        }

        yield return new Grid(
            ["Group", "n", "Clusters", "C", "Category", "Proportion", "Design effect"],
            "lrrrlrr",
            [.. In(result)!.SelectMany(group => categories.Select((_, i) => Row(group, i)))]
        );
    }
}
