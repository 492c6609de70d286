namespace DistBootstrap.Data.Tests;

/// <summary>The Parquet reader beside the reference implementation.</summary>
public class ArrowTests : BinaryReading
{
    [Fact]
    public void WhatArrowWrites_IsReadBack() => Compare(0, 14, 700);

    [Fact]
    [Trait("Category", "Long")]
    public void WhatArrowWrites_IsReadBack_InManyFiles() => Compare(14, 1000, 5000);

    [Fact]
    public void AWrongChecksum_IsDamage()
    {
        byte[] bytes = new ArrowBuilder(0, 100).Build();
        bytes = [.. bytes.Select((value, at) => bytes.AsSpan(at).StartsWith("é"u8) ? (byte)'e' : value)];

        AssertRefused(() => Rows(bytes), "damaged", "checksum");
    }

    private void Compare(int firstSeed, int files, int mostRows)
    {
        for (int seed = firstSeed; seed < firstSeed + files; seed++)
        {
            var builder = new ArrowBuilder(seed, new Random(seed).Next(1, mostRows));
            string path = Folder.Write($"seed {seed}", builder.Build());

            Assert.Equal(builder.Expected, ReadRaw(path, new ReadOptions { Threads = 2 }).Table.Columns.Select(Cells));
            File.Delete(path);
        }
    }
}
