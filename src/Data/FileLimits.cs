namespace DistBootstrap.Data;

/// <summary>The largest file accepted. docs/limits.md states each; change both together.</summary>
internal static class FileLimits
{
    public const int Columns = 200_000;
    public const int LineBytes = 16 << 20;
    public const long DecompressedBytes = 256L << 30;

    /// <summary>Real data compress far less than this. It stops a bomb long before the size limit would.</summary>
    public const int CompressionRatio = 600;

    /// <summary>For a format that needs random access, when it comes compressed or through a pipe.</summary>
    public const int BufferedBytes = 2_000_000_000;

    /// <summary>For what a binary format stores or compresses as one: a Parquet page, say, or the rows of a SAS page.</summary>
    public const int BlockBytes = 1 << 30;

    /// <summary>For study files and layouts.</summary>
    public const int TextBytes = 4 << 20;
}
