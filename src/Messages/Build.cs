namespace DistBootstrap.Messages;

internal static class Build
{
    public static string Version { get; } = typeof(Build).Assembly.GetName().Version!.ToString(3);

    /// <summary>The version and a digest of the sources that decide results. Only equal builds surely give equal answers.</summary>
    public static string Id { get; } = $"{Version}+{Digest()}";

    // A sum, since systems list files in different orders.
    private static string Digest()
    {
        using var hashes = new StreamReader(typeof(Build).Assembly.GetManifestResourceStream("sources")!);
        ulong sum = 0;
        while (hashes.ReadLine() is { } hash)
        {
            sum += Convert.ToUInt64(hash[..16], 16);
        }

        return Convert.ToHexStringLower(BitConverter.GetBytes(sum), 0, 6);
    }
}
