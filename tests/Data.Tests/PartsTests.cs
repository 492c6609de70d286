using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Surveys;

namespace DistBootstrap.Data.Tests;

public class PartsTests : Reading
{
    private int written;

    [Fact]
    public void Merge_KeepsTheDatasRows_AndCountsBothSides()
    {
        LoadedSurvey loaded = Join("id,a\n1,5\n2,6\n2,7\n3,8\n", "a,b", merge: ["seq,b\n9,0\n9,0\n002,x\n1,y\n"], key: "id=seq", text: "b");

        Assert.Equal("1|5|y\n2|6|x\n2|7|x\n3|8|NA", Spell(loaded));
        Assert.Matches("3 of 4 rows matched, which share 2 rows of it; 1 unmatched.*; 2 of its own", string.Concat(loaded.Notes));
        Assert.Equal(2, loaded.Files.Count);
    }

    [Fact]
    public void Cycles_AreStackedByName_AndEachTakesItsOwnMergedFile()
    {
        LoadedSurvey loaded = Join("id,a\n1,5\n", "a,b,source_file", ["A,ID\n6,2\n7,3\n"], ["id,b\n1,10\n", "id,b\n3,30\n2,20\n"]);

        Assert.Equal("1|5|10|1\n2|6|20|2\n3|7|30|2", Spell(loaded));
        Assert.EndsWith("part1, line 3", loaded.Survey.Frame.Place(2), StringComparison.Ordinal);
        Assert.Empty(loaded.Warnings);
    }

    [Fact]
    public void AMergesKey_MayComeFromAnEarlierMerge() =>
        Assert.Equal(
            "north\nNA",
            Spell(
                SurveyReader.Read(
                    Request(Utf8("id\n1\n2\n"), "area") with
                    {
                        Merged = [Part("id,home\n1,7\n2,8\n") with { Key = ["id"] }, Part("h,area\n7,north\n") with { Key = ["home=h"] }],
                    }
                )
            )
        );

    [Theory]
    [InlineData("id,b\n1,2\n1,3\n", "line 3", "id = 1", "multiply")]
    [InlineData("id,b\n8,2\n", "No row", "--stack")]
    [InlineData("no,b\n1,2\n", "no column 'id'", "id=THEIRS")]
    [InlineData("id,a,b\n1,6,2\n", "a is 5", "and 6", "a.x")]
    [InlineData("id,a,b\n1,five,2\n", "numbers in", "text in", "--text a")]
    [InlineData("id,c\n1,2\n", "no column 'b'")]
    public void Merges_ThatWouldMislead_AreRefused(string other, params string[] words) =>
        AssertRefused(() => Join("id,a\n1,5\n", "a,b", merge: [other]), words);

    [Fact]
    public void AColumnInBothFiles_MustAgree_OrBeChosen()
    {
        Assert.Equal("1|5", Spell(Join("id,a\n1,5\n", "a", merge: ["id,a\n1,5.0\n"])));
        Assert.Equal("1|5|6", Spell(Join("id,a\n1,5\n", "a.x,a.y", merge: ["id,a\n1,6\n"])));
    }

    [Fact]
    public void AColumnThatAStackedFileLacks_IsWarnedOf_OrRefusedInTheDesign()
    {
        SurveyRequest request = Request(Utf8("id,a\n1,5\n"), "a") with { Stacked = [Part("id\n2\n")] };

        Assert.Contains("a is missing in all 1 row of part1", SurveyReader.Read(request).Warnings.Single(), StringComparison.Ordinal);
        AssertRefused(() => SurveyReader.Read(request with { Columns = [("a", ColumnRole.Number)] }), "part1 has no column 'a'");
    }

    [Fact]
    public void StackedText_SharesItsLevels_HoweverACodeIsSpelled() =>
        Assert.Equal("1|06\n2|12\n3|06\n4|03", Spell(Join("id,a\n1,06\n2,12\n", "a", ["id,a\n3,6\n4,03\n"], text: "a")));

    [Fact]
    public void StackedLabels_AreJoined_UnlessTheCodesHaveChanged()
    {
        string Layout(string labels) => Folder.Write($"{++written}.sps", $"DATA LIST / a 1.\nVALUE LABELS a {labels}.");
        LoadedSurvey Stack(string labels) =>
            SurveyReader.Read(
                Request(Utf8("1\n"), "a", null, new ReadOptions { Layouts = [Layout("1 'yes' 2 'no'")] }) with
                {
                    Stacked = [Part("3\n") with { Layouts = labels == "" ? [] : [Layout(labels)] }],
                }
            );

        Assert.Equal("yes\nmaybe", Spell(Stack("1 'Yes' 3 'maybe'")));
        Assert.Contains("'never'", Stack("2 'never' 3 'maybe'").Warnings.Single(), StringComparison.Ordinal);
        Assert.Contains("factor(a)", Stack("").Warnings.Single(), StringComparison.Ordinal);
        AssertRefused(() => Stack("1 'no' 2 'yes'"), "code it differently");
    }

    [Fact]
    public void Replicates_FollowTheirRows_ThroughStacksAndMerges()
    {
        SurveyRequest stack = Request(Utf8("x,r1,r2\n1,2,3\n"), "x", "r*");
        SurveyRequest merge = stack with { Path = Part("id,x\n1,5\n2,6\n").Path, Key = ["id=seq"] };

        Assert.Equal("1|2|3\n4|5|6", Spell(SurveyReader.Read(stack with { Stacked = [Part("r2,r1,x\n6,5,4\n")] })));
        AssertRefused(() => SurveyReader.Read(stack with { Stacked = [new PartFile(stack.Path)] }), "count twice");
        AssertRefused(() => SurveyReader.Read(stack with { Stacked = [Part("x,r1,r2,r3\n1,1,1,1\n")] }), "r1 to r2", "r1 to r3");
        Assert.Equal(
            "1|5|3|4\n2|6|1|2",
            Spell(SurveyReader.Read(merge with { Merged = [Part("seq,r1,r2\n2,1,2\n"), Part("id,r1,r2\n1,3,4\n")] }))
        );
        Assert.Equal("1|5|3|4\n2|6|1|2", Spell(SurveyReader.Read(merge with { ReplicateFile = Part("seq,r1,r2\n2,1,2\n1,3,4\n").Path })));
    }

    private PartFile Part(string text) => new(Folder.Write($"part{++written}", text));

    private LoadedSurvey Join(
        string data,
        string columns,
        string[]? stack = null,
        string[]? merge = null,
        string key = "id",
        string? text = null
    ) =>
        SurveyReader.Read(
            Request(Utf8(data), columns) with
            {
                Stacked = Array.ConvertAll(stack ?? [], Part),
                Merged = Array.ConvertAll(merge ?? [], Part),
                Key = [key],
                Text = text is null ? [] : [text],
            }
        );
}
