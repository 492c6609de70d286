namespace DistBootstrap.Stats.Tests;

internal sealed partial record Ask
{
    public string? Ties { get; init; }
}
