using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Tables;

namespace DistBootstrap.Data.Tests;

/// <summary>The samples hold the table of make.sql, as DuckDB wrote it.</summary>
public class ParquetTests : BinaryReading
{
    public static TheoryData<string> Files { get; } = [.. Directory.GetFiles(Samples, "*.parquet").Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(Files))]
    public void EachEncodingAndCodec_GivesTheSameTable(string file)
    {
        string path = Path.Combine(Samples, file);
        (IReadOnlyList<string> names, RawTable table, _) = ReadRaw(path);
        IEnumerable<int> rows = Enumerable.Range(0, 300);

        Assert.Equal(14, names.Count);
        Assert.All(names.Zip(table.Columns), column => Assert.Equal(rows.Select(i => Expected(column.First, i)), Cells(column.Second)));
        Assert.Equal(
            rows.Select(i => i * 2.5).Concat(rows.Select(i => (double)i)),
            Weights(ReadRaw(path, null, [names.Count - 2, names.Count - 1]).Table)
        );
    }

    [Fact]
    public void ANestedColumn_IsRefusedIfWanted_AndOtherwiseNoted()
    {
        AssertRefused(() => Read(Sample("duckdb-v1.parquet"), "id,list"), "list is nested or a list");
        Assert.Contains("left out list and pair", string.Concat(Read(Sample("duckdb-v1.parquet"), "id").Notes), StringComparison.Ordinal);
    }

    private static string Expected(string column, int i) =>
        column switch
        {
            "id" or "r2" => Digits(i),
            "big" => i % 7 == 0 ? "" : Digits((i - 150) * 1000000007.0),
            "w" => Digits(i / 8.0),
            "single" => Digits(i / 4.0),
            "money" or "wide" => Digits((i - 100) / 100.0),
            "unsigned" => Digits(4294967295.0 - i),
            "flag" => i % 5 == 0 ? "" : i % 3 == 0 ? "TRUE" : "FALSE",
            "town" => (i % 3) switch { 0 => "Zoë", 1 => "Ayr", _ => "" },
            "note" => $"case {i}",
            "day" => CellText.Spell(new DateOnly(1969, 12, 1).AddDays(i)),
            "moment" => CellText.Spell(new DateTime(1969, 12, 31, 23, 59, 0).AddMilliseconds(500 * i)),
            _ => Digits(i * 2.5),
        };
}
