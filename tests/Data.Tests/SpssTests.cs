using System.Text;
using DistBootstrap.Data.Tables;

namespace DistBootstrap.Data.Tests;

public class SpssTests : BinaryReading
{
    [Theory]
    [InlineData(1)]
    [InlineData(120)]
    [InlineData(1 << 18)]
    public void Rows_AreTheSame_WhereverThePiecesEnd(int blockBytes) =>
        Assert.All(SpssBuilder.Layouts, builder =>
            Assert.Equal(
                Enumerable.Range(0, SpssBuilder.RowCount).Select(SpssBuilder.Expected),
                Rows(builder.Build(), new ReadOptions { BlockBytes = blockBytes, Threads = 3 })
            )
        );

    [Fact]
    public void AFileCutWithinARow_IsRefused_ThoughItGivesNoCount() =>
        Assert.All(SpssBuilder.Layouts, builder => AssertRefused(() => Rows(builder.Build()[..^20]), "cut short"));

    [Fact]
    public void LongStrings_KeepTheirLabelsAndMissingValues()
    {
        string essay = $"{new string('a', 254)}bcd{new string('e', 300)}";

        // PSPP left one label's code in UTF-8, in a file that is otherwise Windows-1252.
        byte[] mended = Replace(Sample("long-strings.sav"), "à façon "u8, Encoding.Latin1.GetBytes("à façon   "));
        RawTable table = ReadRaw(Folder.Write("mended", mended)).Table;

        Assert.Equal(
            [
                $"boulanger à façon|a|5|1|{essay}boulanger à façon",
                $"||||{essay}refused",
                $"|b|||{essay}unknown",
                $"welder|a|0|2|{essay}welder",
            ],
            Rows(Sample("long-strings.sav"))
        );
        Assert.Equal(
            new Dictionary<string, string> { ["welder"] = "Welders and cutters", ["boulanger à façon"] = "Bakers" },
            table.Columns[0].TextLabels
        );
    }
}
