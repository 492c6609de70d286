using System.Runtime.CompilerServices;

namespace DistBootstrap.Data.Formats.Sas;

/// <summary>SAS's two ways to compress a row. Each returns how many bytes it wrote.</summary>
internal static class SasCompression
{
    /// <summary>
    /// COMPRESS=CHAR. A byte's high half says what to do, and its low half, sometimes with the next byte, how many times.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int ExpandRuns(ReadOnlySpan<byte> stored, Span<byte> row)
    {
        ReadOnlySpan<byte> fillers = "@ \0"u8;
        int to = 0;
        for (int from = 0; from < stored.Length;)
        {
            (int command, int low) = (stored[from] >> 4, stored[from++] & 15);
            int count = command switch
            {
                0 or 1 => 64 + (4096 * command) + (256 * low) + stored[from++],
                2 => 96 + low,
                3 => throw new FormatException("a compressed row has an unknown command"),
                4 => 18 + (256 * low) + stored[from++],
                <= 7 => 17 + (256 * low) + stored[from++],
                <= 11 => 1 + (16 * (command - 8)) + low,
                12 => 3 + low,
                _ => 2 + low,
            };

            // The commands 4 to 7 and 12 to 15 repeat a byte: the next one, or one of three fillers. The rest copy.
            if ((command & 4) == 0)
            {
                stored.Slice(from, count).CopyTo(row[to..]);
                from += count;
            }
            else
            {
                row.Slice(to, count).Fill((command & 3) == 0 ? stored[from++] : fillers[(command & 3) - 1]);
            }

            to += count;
        }

        return to;
    }

    /// <summary>COMPRESS=BINARY, which is Ross's method. Sixteen flags say which items are commands, and which are plain bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int ExpandRoss(ReadOnlySpan<byte> stored, Span<byte> row)
    {
        int to = 0;
        for (int from = 0, flags = 0, flag = 0; from < stored.Length; flag >>= 1)
        {
            if (flag == 0)
            {
                (flags, flag) = ((stored[from] << 8) | stored[from + 1], 0x8000);
                if ((from += 2) == stored.Length)
                {
                    break;
                }
            }

            if ((flags & flag) == 0)
            {
                row[to++] = stored[from++];
                continue;
            }

            (int command, int low) = (stored[from] >> 4, stored[from++] & 15);
            if (command <= 1)
            {
                int run = command == 0 ? 3 + low : 19 + low + (16 * stored[from++]);
                row.Slice(to, run).Fill(stored[from++]);
                to += run;
                continue;
            }

            // A copy of earlier bytes, which may run into itself.
            int back = 3 + low + (16 * stored[from++]);
            for (int end = to + (command == 2 ? 16 + stored[from++] : command); to < end; to++)
            {
                row[to] = row[to - back];
            }
        }

        return to;
    }
}
