namespace DistBootstrap.Data.Tests;

/// <summary>Compresses a row with every command that fits it.</summary>
internal static class SasCompressor
{
    public static byte[] Runs(byte[] row)
    {
        List<byte> stored = [];
        for (int at = 0, count; at < row.Length; at += count)
        {
            count = Match(row, at + 1, 1, 4000) + 1;
            int filler = "@ \0"u8.IndexOf(row[at]) + 1;
            if (count >= 3)
            {
                int least = filler == 0 ? 18 : 17;
                stored.AddRange(
                    count >= least
                        ? [(byte)(0x40 + (16 * filler) + ((count - least) >> 8)), (byte)(count - least)]
                        : [(byte)(0xC0 + (16 * filler) + count - (least - 15))]
                );
                stored.AddRange(filler == 0 ? [row[at]] : []);
                continue;
            }

            for (count = 1; at + count < row.Length && count < 4000 && Match(row, at + count + 1, 1, 2) < 2;)
            {
                count++;
            }

            stored.AddRange(count > 64 ? [(byte)((count - 64) >> 8), (byte)(count - 64)] : [(byte)(0x80 + count - 1)]);
            stored.AddRange(row[at..(at + count)]);
        }

        return [.. stored];
    }

    public static byte[] Ross(byte[] row)
    {
        List<byte[]> items = [];
        for (int at = 0, count; at < row.Length; at += count)
        {
            // A copy that haven can read does not run into itself.
            int run = Match(row, at + 1, 1, 4000) + 1;
            (int copy, int back) = Enumerable.Range(3, Math.Max(0, at - 2))
                .Select(b => (Match(row, at, b, Math.Min(b, 271)), b - 3)).DefaultIfEmpty().Max();
            (count, byte[] item) = (run, copy) switch
            {
                ( >= 19, _) => (run, [(byte)(0x10 + ((run - 19) & 15)), (byte)((run - 19) >> 4), row[at]]),
                ( >= 3, _) => (run, [(byte)(run - 3), row[at]]),
                (_, >= 16) => (copy, [(byte)(0x20 + (back & 15)), (byte)(back >> 4), (byte)(copy - 16)]),
                (_, >= 3) => (copy, [(byte)((copy << 4) + (back & 15)), (byte)(back >> 4)]),
                _ => (1, new[] { row[at] }),
            };
            items.Add(item);
        }

        return
        [
            .. items.Chunk(16).SelectMany(group =>
                new FieldWriter(true)
                    .Whole(2, group.Select((item, i) => item.Length > 1 ? 0x8000 >> i : 0).Sum())
                    .Bytes([.. group.SelectMany(item => item)])
                    .ToArray()
            ),
        ];
    }

    private static int Match(byte[] row, int at, int back, int most) =>
        Math.Min(most, row.AsSpan(at).CommonPrefixLength(row.AsSpan(at - back)));
}
