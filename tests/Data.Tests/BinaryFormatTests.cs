using System.Text;
using DistBootstrap.Data.Formats.Binary;
using DistBootstrap.Stats.Designs.Replicates;

namespace DistBootstrap.Data.Tests;

public class BinaryFormatTests : BinaryReading
{
    [Theory]
    [InlineData(40, "ASCII SPSS PORT FILE", "SPSS portable")]
    [InlineData(466, "SPSSPORT", "SPSS portable")]
    [InlineData(8, "ENCRYPTEDSAV", "encrypted SPSS")]
    [InlineData(0, "**COMPRESSED** **COMPRESSED** **COMPRESSED**", "SAS CPORT")]
    [InlineData(0, "PARE\0", "encrypted Parquet")]
    public void FormatsThatWeDoNotRead_AreNamed(int offset, string mark, string name) =>
        AssertRefused(() => Read(new string('@', offset) + mark + "\n1,2", "x"), name, "does not read");

    [Fact]
    public void ATextFileThatStartsLikeOne_IsStillRead() => Assert.Equal("1", Spell(Read("PARENT,SPSSPORT\n1,2", "PARENT")));

    [Theory]
    [InlineData(StoredText.Utf8Page, "Montr\u00C3", "Montr")]
    [InlineData(StoredText.Utf8Page, "Caf\u00E9", "Café")]
    [InlineData(0, "\u00C3\u00A9t\u00C3", "ét")]
    [InlineData(0, "IRM\u00C3", "IRMÃ")]
    [InlineData(932, "\u0093\u008C\u008B", "東")]
    public void ACharacterCutInTwo_IsLeftOff_AndALatin1LetterIsNot(int codePage, string bytes, string text) =>
        Assert.Equal(text, new StoredText("file", null, codePage).Decode(Encoding.Latin1.GetBytes(bytes)));

    [Fact]
    public void StoredWeights_KeepEveryBit()
    {
        var random = new Random(5);
        double[] odd = [-0.0, -1, double.NaN, 1 << 29, (1 << 29) - 1, 1e-8, 0.1 + 0.2, double.Epsilon, 1e300, 1L << 52];
        for (int trial = 0; trial < 400; trial++)
        {
            double power = Math.Pow(10, trial % 10);
            double[] weights = [.. Enumerable.Range(0, 24).Select(_ => random.Next(1 << random.Next(1, 29)) / power)];
            weights[random.Next(24)] = trial % 3 == 0 ? odd[random.Next(odd.Length)] : 0;
            ReplicateSegment segment = new WeightPacker("file").Store(3, weights);
            var back = new double[24];
            segment.Copy(0, back);

            Assert.Equal(weights.Select(BitConverter.DoubleToInt64Bits), back.Select(BitConverter.DoubleToInt64Bits));
        }
    }
}
