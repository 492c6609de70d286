namespace DistBootstrap.Stats.Frames.Columns;

/// <summary>A column that a request reads, and the option that names it.</summary>
internal sealed record ColumnUse(string Name, Option Option)
{
    /// <summary>True when its values serve only to tell categories apart.</summary>
    public bool IsCategory { get; init; }
}
