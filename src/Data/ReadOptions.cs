using DistBootstrap.Stats;

namespace DistBootstrap.Data;

/// <summary>What the user said about a file's form. Anything left null is worked out from the file.</summary>
internal sealed record ReadOptions
{
    public string? Layout { get; init; }

    public string? Sheet { get; init; }

    public string? Encoding { get; init; }

    public string? Delimiter { get; init; }

    public string? Decimal { get; init; }

    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The bytes of text that one thread parses at a time. With its numbers it should fit the second-level cache.</summary>
    public int BlockBytes { get; init; } = 256 * 1024;

    public byte? DelimiterByte =>
        Delimiter switch
        {
            null => null,
            "tab" or "\\t" => (byte)'\t',
            "comma" => (byte)',',
            "semicolon" => (byte)';',
            "space" => (byte)' ',
            [var c] when c is '\t' or (>= ' ' and <= '~' and not '"') && !char.IsAsciiLetterOrDigit(c) => (byte)c,
            _ => throw new InputException($"--delimiter '{Delimiter}' is not a delimiter. Give one punctuation mark, or tab or space."),
        };

    public char? DecimalMark =>
        Decimal switch
        {
            null => null,
            "." or "point" => '.',
            "," or "comma" => ',',
            _ => throw new InputException($"--decimal '{Decimal}' is not a decimal mark. Give point or comma."),
        };
}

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

    /// <summary>For study files and layouts.</summary>
    public const int TextBytes = 4 << 20;
}
