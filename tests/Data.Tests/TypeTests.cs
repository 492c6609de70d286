using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Output;
using DistBootstrap.Data.Surveys;
using DistBootstrap.Stats.Frames.Columns;

namespace DistBootstrap.Data.Tests;

public class TypeTests : Reading
{
    [Theory]
    [InlineData("Variable", "06 12 NA", "06|12|NA")]
    [InlineData("Key", "007 8", "007|8")]
    [InlineData("Identifier", "01 1", "01|1")]
    [InlineData("Identifier", "10 2", null)]
    [InlineData("Number", "1.5 NA", null)]
    public void DeclaredText_StaysText_UnlessItsUseNeedsNumbers(string role, string values, string? levels)
    {
        FrameWriter.Write(Folder.File("x.parquet"), [new Frame(values.Split(' ').Length, [Column.OfText("x", values.Split(' '))])]);
        var request = new SurveyRequest(Folder.File("x.parquet"), new ReadOptions()) { Columns = [("x", Enum.Parse<ColumnRole>(role))] };

        Assert.Equal(levels?.Split('|'), SurveyReader.Read(request).Survey.Frame["x"].Levels);
    }

    [Fact]
    public void NamedText_KeepsItsSpelling_AndAQuotedNA()
    {
        LoadedSurvey loaded = SurveyReader.Read(Request(Utf8("x\n06\n1.0\n\"NA\"\nNA\n"), "x") with { Text = ["x"] });

        Assert.Equal(["06", "1.0", "NA"], loaded.Survey.Frame["x"].Levels!);
        Assert.Equal([0, 1, 2, double.NaN], loaded.Survey.Frame["x"].Values);
        Assert.Equal("text", loaded.Identity["the type of x"]);
    }

    [Theory]
    [InlineData("2021-06-01", 18779)]
    [InlineData("1969/12/31", -1)]
    [InlineData("1970-01-02T06:00:00", 1.25)]
    [InlineData("1970-01-02 18:00", 1.75)]
    [InlineData("1970-01-02T06:00:00.000-06:00", 1.5)]
    public void IsoDates_AreDays_AndAreWrittenBackAsDates(string text, double days)
    {
        Frame frame = Read($"id,d\n1,{text}\n2,\n", "id,d").Survey.Frame;
        FrameWriter.Write(Folder.File("d.csv"), [frame]);
        FrameWriter.Write(Folder.File("d.parquet"), [frame]);
        Frame Again(string name) => Read(File.ReadAllBytes(Folder.File(name)), "d").Survey.Frame;

        Assert.All([frame["d"], Again("d.csv")["d"], Again("d.parquet")["d"]], column =>
            Assert.Equal((true, days, double.NaN), (column.IsDate, column.Values[0], column.Values[1]))
        );
    }

    [Fact]
    public void DoubtfulDates_AreNeverGuessed()
    {
        AssertRefused(() => Read("d\n2021-01-01\n2021-02-30\n2021-03-01\n", "d"), "line 3", "'2021-02-30'");
        Assert.Contains("read as text", Read("d\n01/02/2021\n03/04/2021\n", "d").Notes.Single(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("\"town\" \"x\"\n\"1\" \"Ayr, old\" 2.5\n\"2\" NA 3\n")]
    [InlineData("\"town\" \"x\"\n\"Ayr, old\" 2.5\nNA 3\n")]
    [InlineData("\"town\",\"x\"\n\"a\",\"Ayr, old\",2.5\n\"b\",NA,3\n")]
    [InlineData("\"town\" \"x\"  \n\"1\" \"Ayr, old\" 2.5  \n\"2\" NA 3 \n")]
    [InlineData("town\tx\n4\tAyr, old\t2.5\n9\tNA\t3\n")]
    public void WriteTable_IsRead_WithOrWithoutNamesToGoBy(string text)
    {
        Assert.Equal("Ayr, old|2.5\nNA|3", Spell(Read(text, "town,x")));
        Assert.Equal("Ayr, old|2.5\nNA|3", Spell(SurveyReader.Read(Request(Utf8(text), "x") with { Columns = [], EveryColumn = true })));
    }

    [Theory]
    [InlineData("id,x\n1,2,5\n2,3,5\n")]
    [InlineData("id x\n1  2\n2  3\n")]
    [InlineData("id\tx\n1\t2\t5\n1\t3\t5\n")]
    public void AHeaderThatIsMerelyShort_DoesNotShiftTheColumns(string text) => AssertRefused(() => Read(text, "x"));

    [Fact]
    public void AZip_GivesItsOneDataFile()
    {
        (string, byte[]) data = ("w1/data.csv", Utf8("x\n1\n2\n"));
        LoadedSurvey loaded = Read(Zip(("guide.pdf", new byte[99]), ("README.txt", new byte[99]), data, ("notes.txt", [1])), "x");

        Assert.Equal("1\n2", Spell(loaded));
        Assert.Contains("read w1/data.csv", loaded.Notes[0], StringComparison.Ordinal);
        AssertRefused(() => Read(Zip(data, ("large.txt", new byte[99]), ("guide.pdf", [1])), "x"), "w1/data.csv and large.txt");
    }
}
