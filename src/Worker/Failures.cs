using DistBootstrap.Stats;

namespace DistBootstrap.Worker;

internal static class Failures
{
    /// <summary>An exception as text that can cross the network. Only a message that was written for the user stands alone.</summary>
    public static string Describe(Exception failure) =>
        failure is InputException ? failure.Message : $"{failure.GetType().Name}: {failure.Message}";
}
