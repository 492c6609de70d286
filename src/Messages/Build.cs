using DistBootstrap.Stats.Inference.Jobs;

namespace DistBootstrap.Messages;

internal static class Build
{
    public static string Version { get; } = typeof(Build).Assembly.GetName().Version!.ToString(3);

    /// <summary>The version and a digest of the compiled statistics and protocol. Only equal builds surely give equal answers.</summary>
    public static string Id => $"{Version}+{Digest(typeof(IJob))}{Digest(typeof(Build))}";

    private static string Digest(Type type) => type.Module.ModuleVersionId.ToString("N")[..6];
}
