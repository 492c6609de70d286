using DistBootstrap.Data.Formats.Binary;
using DistBootstrap.Data.Formats.Rows;

namespace DistBootstrap.Data.Formats.Stata;

/// <summary>The tables of value labels that end a .dta file.</summary>
internal static class StataLabels
{
    /// <summary>Codes above this label the missing values.</summary>
    private const int LargestCode = 2_147_483_620;

    public static Dictionary<string, List<ValueLabel>> Read(ByteCursor cursor, StataRelease release)
    {
        Dictionary<string, List<ValueLabel>> sets = [];
        int lengthBytes = release.Number >= 108 ? 4 : 2;
        int padding = release.Number >= 108 ? 3 : 1;

        // Old files have no closing mark, and some end in a few stray bytes.
        while (release.IsTagged ? cursor.Accept("<lbl>"u8) : cursor.Left >= lengthBytes + release.NameBytes + padding)
        {
            long length = cursor.Whole(lengthBytes);
            string name = StoredText.Key(cursor.Take(release.NameBytes));
            cursor.Skip(padding);
            List<ValueLabel> labels =
                release.Number >= 108 ? Table(cursor.Copy(length), cursor.Order) : EarlyTable(cursor.Copy(10 * length), cursor.Order);
            if (name != "")
            {
                sets.TryAdd(name, labels);
            }

            if (release.IsTagged)
            {
                cursor.Expect("</lbl>"u8);
            }
        }

        return sets;
    }

    // A count, the text's length, where each label starts, each code, and the text.
    private static List<ValueLabel> Table(byte[] table, ByteOrder order)
    {
        int count = table.Length < 8 ? 0 : order.Int32(table);
        ParseGuard.Check(count >= 0 && count <= table.Length / 8, "a table of value labels is shorter than its count");
        List<ValueLabel> labels = [];
        for (int i = 0; i < count; i++)
        {
            int start = order.Int32(table.AsSpan(8 + (4 * i)));
            int code = order.Int32(table.AsSpan(8 + (4 * (count + i))));
            if (code <= LargestCode)
            {
                labels.Add(new ValueLabel(code, default, table.AsMemory(8 + (8 * count))[start..]));
            }
        }

        return labels;
    }

    // Codes of two bytes, then labels of eight.
    private static List<ValueLabel> EarlyTable(byte[] table, ByteOrder order)
    {
        int count = table.Length / 10;
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => new ValueLabel((short)order.UInt16(table.AsSpan(2 * i)), default, table.AsMemory((2 * count) + (8 * i), 8))),
        ];
    }
}
