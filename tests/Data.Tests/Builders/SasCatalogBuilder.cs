namespace DistBootstrap.Data.Tests;

/// <summary>Makes a catalog with the two formats that <see cref="SasBuilder"/>'s columns name. One lies in two blocks.</summary>
internal static class SasCatalogBuilder
{
    public static byte[] Build(bool isWide, bool negativeCode)
    {
        int word = isWide ? 8 : 4;
        byte[] Sortable(double code) =>
            new FieldWriter(true)
                .Whole(8, code < 0 ? ~BitConverter.DoubleToInt64Bits(code) : BitConverter.DoubleToInt64Bits(-code)).ToArray();
        byte[] numbers = Format(isWide, "ANSWER", [(Sortable(1), "Yes"), (Sortable(negativeCode ? -1 : 2), "Refusé"), (Sortable(0), "No")]);
        byte[] letters = Format(isWide, "$A_LONG_NAME", [([.. "a".PadRight(16).Select(c => (byte)c)], "First")]);
        var file = new FieldWriter(false);
        int Page(int number) => 1024 + (4096 * (number - 1));
        file.Bytes(SasBuilder.Header(0x63, isWide, false, 62, 5));
        foreach ((int i, int offset) in new[] { (0, 100), (1, 2000) })
        {
            int at = Page(2) + (isWide ? 1008 + (288 * i) : 856 + (212 * i));
            file.At(at).Text("XLSR").At(at + word).Whole(word, 4, offset).At(at + (isWide ? 78 : 50)).Text("O");
        }

        file.At(Page(4) + 100).Whole(word, 5).Whole(2, 100, 90).At(Page(4) + 100 + (4 * word)).Bytes(numbers[..90]);
        file.At(Page(5) + 100 + word).Whole(2, 0, numbers.Length - 90).At(Page(5) + 100 + (4 * word)).Bytes(numbers[90..]);
        file.At(Page(4) + 2000 + word).Whole(2, 0, letters.Length).At(Page(4) + 2000 + (4 * word)).Bytes(letters);
        return file.At(Page(6)).ToArray();
    }

    // The labels are stored in the other order from the codes.
    private static byte[] Format(bool isWide, string name, (byte[] Code, string Label)[] entries)
    {
        int length = (isWide ? 158 : 126) + (name.Length > 8 ? 32 : 0);
        FieldWriter format = new FieldWriter(false)
            .Whole(2, 3, length - 6).At(8).Text(name.PadRight(8)[..8])
            .At(isWide ? 46 : 42).Whole(isWide ? 8 : 4, entries.Length, entries.Length)
            .At(length - 32).Text(name.Length > 8 ? name.PadRight(32) : "").At(length);
        foreach ((int i, (byte[] code, _)) in entries.Index())
        {
            int at = format.Position;
            format.Whole(2, 4, 16 + code.Length).At(at + (isWide ? 14 : 10)).Whole(4, entries.Length - 1 - i).At(at + 22).Bytes(code);
        }

        foreach ((_, string label) in Enumerable.Reverse(entries))
        {
            format.Whole(2, 5, label.Length + 5, 0, 6, label.Length).Text(label).Bytes(0);
        }

        return format.ToArray();
    }
}
