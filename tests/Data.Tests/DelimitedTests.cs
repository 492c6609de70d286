using System.Globalization;
using System.Text;
using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Delimited;
using DistBootstrap.Data.Surveys;
using DistBootstrap.Stats.Designs.Replicates;

namespace DistBootstrap.Data.Tests;

public class DelimitedTests : Reading
{
    private const string Clean = "id,town,w,r1,r2\n1,Zoë,1234.5,0,2469\n2,\"Ayr, \"\"old\"\"\",-0.25,12345.678901,1\n3,NA,.,3,4\n";
    private const string Expected = "Zoë|1234.5|0|2469\nAyr, \"old\"|-0.25|12345.678901|1\nNA|NA|3|4";

    private static readonly Dictionary<string, byte[]> Forms = new()
    {
        ["clean"] = Utf8(Clean),
        ["byte-order mark"] = Utf8("\uFEFF" + Clean),
        ["UTF-16"] = Encoding.Unicode.GetBytes("\uFEFF" + Clean),
        ["UTF-16, big-endian, unmarked"] = Encoding.BigEndianUnicode.GetBytes(Clean),
        ["Windows-1252"] = Encoding.Latin1.GetBytes(Clean),
        ["separate accents"] = Utf8(Clean.Replace("ë", "e\u0308")),
        ["CRLF"] = Utf8(Clean.Replace("\n", "\r\n")),
        ["CR"] = Utf8(Clean.Replace("\n", "\r")),
        ["no last line end"] = Utf8(Clean.TrimEnd()),
        ["blank rows"] = Utf8(Clean.Replace("\n2", "\n\n  \n,,,,\n2") + "\n,,,,\n"),
        ["title"] = Utf8("Survey of 2020, wave 2\nExported,2021-01-01\n\n" + Clean),
        ["sep line"] = Utf8("sep=,\n" + Clean),
        ["upper-case names"] = Utf8(Clean.Replace("id,town,w,r1,r2", "ID,Town,W,R1,R2")),
        ["trailing delimiters"] = Utf8(Clean.Replace("\n", ",\n")),
        ["stray spaces"] = Utf8(
            "id , town , w , r1, r2 \n 1, Zoë , 1234.5 , 0, 2469\n2, \"Ayr, \"\"old\"\"\" , -0.25, 12345.678901 ,1\n3, NA, ., 3, 4\n"
        ),
        ["tabs"] = Utf8("id\ttown\tw\tr1\tr2\n1\tZoë\t1234.5\t0\t2469\n2\tAyr, \"old\"\t-0.25\t12345.678901\t1\n3\t\t\t3\t4\n"),
        ["semicolons and decimal commas"] = Utf8("id;town;w;r1;r2\n1;Zoë;1.234,5;0;2.469\n2;Ayr, \"old\";-0,25;12 345,678901;1\n3;;;3;4\n"),
        ["quoted numbers and thousands"] = Utf8(
            "\"id\",\"town\",\"w\",\"r1\",\"r2\"\n\"1\",\"Zoë\",\"1,234.50\",\"0\",\"2,469\"\n"
                + "2,\"Ayr, \"\"old\"\"\",−0.25,1.2345678901e4,+1\n3,\"\",\"NA\",03,4.0\n"
        ),
        ["R's row names"] = Utf8("\"\"," + Clean.TrimEnd().Replace("\n", "\n\"9\",")),
        ["gzip"] = Gzip(Utf8(Clean)),
        ["gzip in two members"] = [.. Gzip(Utf8(Clean[..30])), .. Gzip(Utf8(Clean[30..]))],
        ["zip"] = Zip(("folder/", []), ("folder/data.csv", Utf8(Clean)), ("__MACOSX/._data.csv", [1])),
    };

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void SavedForms_GiveTheCleanFilesValues(string form) => Assert.Equal(Expected, Spell(Read(Forms[form], "town,w", "r*")));

    [Theory]
    [InlineData("Windows-1252", "Windows-1252")]
    [InlineData("title", "3 lines above the column names")]
    [InlineData("blank rows", "5 blank rows")]
    [InlineData("upper-case names", "Town for town")]
    [InlineData("semicolons and decimal commas", "';' between fields and a decimal comma")]
    public void Assumptions_AreNoted(string form, string words) =>
        Assert.Contains(words, string.Concat(Read(Forms[form], "town,w").Notes), StringComparison.Ordinal);

    [Theory]
    [InlineData("a;x\n1;1.234\n2;5.678\n", "line 2", "--decimal")]
    [InlineData("a\tx\n1\t7\n2\t1,234\n", "line 3", "--decimal")]
    [InlineData("a,x\n1.5,\"2,5\"\n2.5,3\n", "line 2", "--decimal")]
    [InlineData("a,x\n1,1\n2,2\n\n3,see note\n4,4\n", "line 5", "'see note'", "--missing")]
    [InlineData("a,x\n\"two\nlines\",1\n2\n", "line 4", "1 field")]
    [InlineData("a,x\n1,2,3\n", "line 2", "3 fields")]
    [InlineData("a,x\n1,2\n\"3,4\n", "line 3", "never closed")]
    [InlineData("a,x\n1,2\n2,3\nTotal,5\n", "line 4", "totals")]
    [InlineData("x,a,x\n1,2,3\n", "2 columns", "Rename")]
    [InlineData("a,xx\n1,2\n", "no column 'x'")]
    [InlineData("a,x\n", "no rows")]
    [InlineData("", "is empty")]
    public void Mistakes_AreRefusedWithTheirLine(string text, params string[] words) => AssertRefused(() => Read(text, "x"), words);

    [Theory]
    [InlineData("point", "1.234")]
    [InlineData("comma", "1234")]
    public void Decimal_SettlesAnAmbiguousFile(string mark, string expected) =>
        Assert.Equal(expected, Spell(Read("a;x\n1;1.234\n", "x", null, new ReadOptions { Decimal = mark })));

    [Fact]
    public void Encoding_NamesACodePage() =>
        Assert.Equal("Мир", Spell(Read([.. "x\n"u8, 0xCC, 0xE8, 0xF0], "x", null, new ReadOptions { Encoding = "cp1251" })));

    [Fact]
    public void MixedColumns_AreCategoriesOnlyWhenThatIsPlain()
    {
        string Column(Func<int, string> cell) => "x\n" + string.Join('\n', Enumerable.Range(0, 200).Select(cell));
        SurveyRequest AsCategory(string text) => Request(Utf8(text), "x") with { Columns = [("x", ColumnRole.Category)] };

        string[] levels = ["01", "1.10", "3+"];
        Assert.Equal(levels, SurveyReader.Read(AsCategory(Column(row => levels[row % 3]))).Survey.Frame["x"].Levels!);
        AssertRefused(() => SurveyReader.Read(AsCategory(Column(row => row == 50 ? "n/a" : $"{row % 2}"))), "line 52", "'n/a'", "--text x");
        AssertRefused(() => Read(Column(row => row % 4 > 0 ? "refused" : $"{row}"), "x"), "150 rows", "'refused'");
        AssertRefused(() => Read(Column(row => $"${row}"), "x"), "currency");
        Assert.True(
            SurveyReader
                .Read(Request(Utf8(Column(row => row == 50 ? "n/a" : $"{row % 2}")), "x") with { Text = ["x"] })
                .Survey.Frame["x"]
                .IsText
        );
    }

    [Fact]
    public void Missing_BlanksCodesAndWords() =>
        Assert.Equal(
            "1|9\nNA|NA\nNA|2",
            Spell(SurveyReader.Read(Request(Utf8("x,y\n1,9\n9.0,n/a\n99,2\n"), "x,y") with { Missing = ["x=9, 99", "Y=n/a"] }))
        );

    [Theory]
    [InlineData("W*", "1|2|3")]
    [InlineData("w2-w10", null)]
    [InlineData("W1-W2", "1|2")]
    [InlineData("W10,W1", "3|1")]
    [InlineData("W0-W2", null)]
    [InlineData("V*", null)]
    public void ReplicateWeights_AreThePrefixWithDigits_AndNeverTheMainWeight(string pattern, string? expected)
    {
        SurveyRequest request = Request(Utf8("W0,W10,WFLAG,W2,W1,x\n9,3,8,2,1,0\n"), "x", pattern) with { MainWeight = "W0" };

        Assert.Equal(
            expected,
            Record.Exception(() => SurveyReader.Read(request)) is Stats.InputException ? null : Spell(SurveyReader.Read(request))[2..]
        );
    }

    [Fact]
    public void Keys_JoinAcrossSpellings_AndKeepEveryDigit()
    {
        SurveyRequest Join(string data, string weights) =>
            Request(Utf8(data), "x", "r*") with
            {
                ReplicateFile = Folder.Write("weights.csv", weights),
                Key = ["k", "id"],
            };
        const string Weights = "id,k,r1,r2\n12345678901234567891,a,1,2\n12345678901234567892,a,3,4\n7,a,5,6\n7,b,7,8\n1e+05,b,9,0\n";

        Assert.Equal(
            "b|007|0|7|8\na|12345678901234567892|0|3|4\nb|100000|0|9|0",
            Spell(SurveyReader.Read(Join("k,id,x\nb,007,0\na,12345678901234567892,0\nb,100000,0\n", Weights)))
        );
        AssertRefused(
            () => SurveyReader.Read(Join("k,id,x\nb,7,0\n", Weights + "07,a,0,0\n")),
            "line 7",
            "repeats the key k = a, id = 07",
            "line 4"
        );
    }

    [Fact]
    public void RandomTables_ReadBackExactly_AtAnyBlockSizeAndThreads()
    {
        var random = new Random(5);
        string[] texts = ["a", "b,c", "say \"hi\"", "two\nlines", "5'10\" tall", "é\r\n,", "x" + new string('y', 150)];
        for (int trial = 0; trial < 60; trial++)
        {
            int weights = random.Next(2, 40);
            string end = new[] { "\n", "\r\n", "\r" }[trial % 3];
            bool packs = trial % 2 == 0;
            string Number() =>
                (
                    Math.Round(
                        Math.Pow(10, random.Next(-2, packs ? 7 : 9)) * (random.NextDouble() - (packs ? 0.0002 : 0.1)),
                        random.Next(0, packs ? 3 : 12)
                    )
                    + 1
                    - 1
                ).ToString(CultureInfo.InvariantCulture);
            string[][] rows =
            [
                .. Enumerable
                    .Range(0, random.Next(1, 900))
                    .Select(_ => (string[])[texts[random.Next(texts.Length)], .. Enumerable.Range(0, weights + 1).Select(_ => Number())]),
            ];
            string Field(string cell) =>
                cell.AsSpan().ContainsAny(",\n") || random.Next(9) == 0 ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell;
            string text =
                $"t,x,{string.Join(',', Enumerable.Range(1, weights).Select(b => $"r{b}"))}{end}"
                + string.Concat(rows.Select(row => string.Join(',', row.Select(Field)) + end));
            var options = new ReadOptions { BlockBytes = random.Next(20, 5000), Threads = random.Next(1, 4) };

            Assert.Equal(string.Join('\n', rows.Select(row => string.Join('|', row))), Spell(Read(text, "t,x", "r*", options)));
            AssertRefused(
                () => Read(text + "short" + end + "shorter" + end, "x", null, options),
                $"line {1 + RecordScanner.Lines(Utf8(text))}:"
            );
        }
    }

    [Fact]
    public unsafe void PlainNumber_AgreesWithTheRuntime_OrDeclines()
    {
        var random = new Random(3);
        int parsed = 0;
        for (int trial = 0; trial < 400_000; trial++)
        {
            string field = string.Concat(
                Enumerable
                    .Range(0, random.Next(0, 19))
                    .Select(_ => random.Next(9) > 0 ? (char)('0' + random.Next(10)) : "....-e /:,\u00B0\u00FF"[random.Next(12)])
            );
            fixed (byte* start = Encoding.Latin1.GetBytes("1.345678-012345." + field))
            {
                bool plain = System.Text.RegularExpressions.Regex.IsMatch(field, @"^-?(?=.{1,15}$)(\d+\.?\d*|\.\d+)$");
                Assert.True(
                    plain == PlainNumber.Try(start + 16 + field.Length, field.Length, PlainNumber.Marks('.'), out double value),
                    field
                );
                Assert.True(!plain || value == double.Parse(field, CultureInfo.InvariantCulture), field);
                ulong[] words = new ulong[8];
                uint[] packed = new uint[8];
                words[trial % 8] = PlainNumber.Word(start + 16 + field.Length, field.Length);
                fixed (ulong* from = words)
                fixed (uint* to = packed)
                {
                    bool declined = PlainNumber.PackEight(from, PlainNumber.Marks('.'), to) != 0;
                    bool isShort = plain && field is not ['-', ..] && field.Length <= 8;
                    double unpacked = PackedWeight.Unpack(packed[trial % 8]);
                    Assert.True(declined ? !isShort || value == 0 : isShort && unpacked == value, field);
                }

                parsed += plain ? 1 : 0;
            }
        }

        Assert.True(parsed > 100_000);
    }

    [Theory]
    [InlineData("clean")]
    [InlineData("UTF-16")]
    [InlineData("semicolons and decimal commas")]
    [InlineData("gzip in two members")]
    public void MangledFiles_AreReadOrRefused(string form) =>
        AssertSurvivesMangling(Forms[form], "\",;\n\r.-e", 1500, bytes =>
            Read(bytes, "town,w", "r*", new ReadOptions { Threads = 1, BlockBytes = 24 })
        );

    [Theory]
    [InlineData("gzip")]
    [InlineData("zip")]
    public void ATruncatedArchive_IsAnError_NeverFewerRows(string form) =>
        Assert.All(Enumerable.Range(4, Forms[form].Length - 4), length =>
            AssertRefused(() => Read(Forms[form][..length], "w"), "cut short")
        );

    [Fact]
    public void Limits_AreNamed()
    {
        AssertRefused(() => Read(Zip(("a.csv", Utf8(Clean)), ("b.csv", Utf8(Clean))), "w"), "2 files", "a.csv and b.csv");
        AssertRefused(() => Read("x\n1\n" + new string('1', 40 << 20), "x"), "line 3", "16 MB");
        AssertRefused(() => Read("x" + new string(',', 300_000) + "y\n", "x"), "200,000 columns");
        AssertRefused(
            () => Read(Gzip(Utf8("x\n1\n" + string.Concat(Enumerable.Repeat(new string(' ', 1 << 20) + "\n", 80)))), "x"),
            "decompressed size"
        );
    }
}
