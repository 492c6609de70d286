namespace DistBootstrap.Data.Formats.Binary;

internal static class Scratch
{
    /// <summary>The start of an array that is used again and again, and grows when it must. What it held is kept.</summary>
    public static Span<T> Room<T>(ref T[] array, long length)
    {
        if (length > array.Length)
        {
            if (length > FileLimits.BlockBytes)
            {
                throw new NotSupportedException("a single block of more than 1 GB");
            }

            Array.Resize(ref array, (int)Math.Min(FileLimits.BlockBytes, Math.Max(length, 2L * array.Length)));
        }

        return array.AsSpan(0, checked((int)length));
    }
}
