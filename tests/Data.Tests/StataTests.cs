using DistBootstrap.Data.Surveys;

namespace DistBootstrap.Data.Tests;

public class StataTests : BinaryReading
{
    [Theory]
    [InlineData(118, 2, 2)]
    [InlineData(119, 4, 3)]
    [InlineData(120, 2, 2)]
    [InlineData(121, 4, 3)]
    public void BigEndianStrlsAndEveryMissingCode_AreRead(int release, int countBytes, int variableBytes)
    {
        long[] types = release >= 120 ? [65530, 65529, 65528, 65525, 32768] : [65530, 65529, 65528, 32768];
        int k = types.Length;
        FieldWriter file = new FieldWriter(true)
            .Text($"<stata_dta><header><release>{release}</release><byteorder>MSF</byteorder><K>").Whole(countBytes, k)
            .Text("</K><N>").Whole(8, 3).Text("</N><label>\0\0</label><timestamp>\0</timestamp></header><map>").Bytes(new byte[112])
            .Text("</map><variable_types>").Whole(2, types).Text("</variable_types><varnames>")
            .Text(string.Concat(types.Select(type => $"v{type}".PadRight(129, '\0')))).Text("</varnames>");
        (string, int)[] blanks =
            [("sortlist", (k + 1) * countBytes), ("formats", 57 * k), ("value_label_names", 129 * k), ("variable_labels", 321 * k)];
        foreach ((string tag, int bytes) in blanks)
        {
            file.Text($"<{tag}>").Bytes(new byte[bytes]).Text($"</{tag}>");
        }

        file.Text("<characteristics><ch>").Whole(4, 6).Text("<data></ch></characteristics><data>");
        foreach ((int above, int row) in new[] { (0, 1), (1, 0), (27, 1) })
        {
            file.Whole(1, 100 + above).Whole(2, 32740 + above).Whole(4, 2147483620 + above);
            file.Whole(variableBytes, k * row).Whole(8 - variableBytes, row);
        }

        file.Text("</data><strls>GSO").Whole(4, k).Whole(8, 1).Bytes(130).Whole(4, 5).Text("long\0");
        byte[] whole = file.Text("</strls><value_labels></value_labels></stata_dta>").ToArray();

        Assert.Equal(["100|32740|2147483620|long", "|||", "|||long"], Rows(whole));
        Assert.Equal(release >= 120, string.Concat(ReadRaw(Folder.File("data")).Notes).Contains("out v65525", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1 << 18)]
    public void FloatWeights_KeepTheirValuesAndTheirGaps(int blockBytes)
    {
        const int Columns = 17;
        const float Missing = 1.7014118e38f;
        float[] stored = [.. Enumerable.Range(0, 5 * Columns).Select(i => i switch { 20 => Missing, 45 => -2, _ => i / 7f })];
        FieldWriter file = new FieldWriter(false).Bytes(114, 2, 1, 0).Whole(2, Columns).Whole(4, 5).Bytes(new byte[81 + 18]);
        file.Bytes([.. Enumerable.Repeat((byte)254, Columns)]).Bytes(new byte[(Columns * (33 + 2 + 49 + 33 + 81)) + 2 + 5]);
        string path = Folder.Write("floats", file.Bytes([.. stored.SelectMany(BitConverter.GetBytes)]).ToArray());

        Assert.Equal(
            stored.Index().OrderBy(cell => cell.Index % Columns).Select(cell => cell.Item == Missing ? double.NaN : cell.Item),
            Weights(ReadRaw(path, new ReadOptions { BlockBytes = blockBytes }, [.. Enumerable.Range(0, Columns)]).Table)
        );
    }

    [Fact]
    public void RowsOfNoBytes_AreRefused()
    {
        FieldWriter file = new FieldWriter(true).Bytes(114, 1, 1, 0).Whole(2, 1).Whole(4, 5).Bytes(new byte[81 + 18]);
        file.Bytes(0).Text("x".PadRight(33, '\0')).Bytes(new byte[4 + 49 + 33 + 81 + 5]);

        AssertRefused(() => Rows(file.ToArray()), "no columns");
    }

    [Fact]
    public void ALaterRelease_IsNamed_AndNotCalledDamaged() =>
        AssertRefused(() => Rows(Replace(Sample("made.dta"), ">118<"u8, ">125<"u8)), "has release 125", "does not read");

    [Fact]
    public void Latin1InAUnicodeFile_KeepsItsCategoriesApart_WithANote()
    {
        byte[] bytes = Replace(Replace(Sample("made.dta"), "Zoë"u8, [.. "Caf"u8, 0xE9]), "Zoë"u8, [.. "Caf"u8, 0xE8]);
        LoadedSurvey loaded = Read(bytes, "town");

        Assert.Equal(["Ayr", "Cafè", "Café", "Zoë"], loaded.Survey.Frame["town"].Levels!);
        Assert.Contains(loaded.Notes, note => note.Contains("Windows-1252", StringComparison.Ordinal));
        AssertRefused(() => Read(bytes, "town", null, new ReadOptions { Encoding = "utf8" }), "not utf-8", "--encoding");
        Assert.Contains("Cafй", Read(bytes, "town", null, new ReadOptions { Encoding = "cp1251" }).Survey.Frame["town"].Levels!);
    }

    [Fact]
    public void AWordAmongTheWeights_IsRefusedWithItsRow() =>
        AssertRefused(() => ReadRaw(Path.Combine(Samples, "made.dta"), new ReadOptions { BlockBytes = 1 }, [2]), "row 1:", "town", "Zoë");
}
