using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Inference.Jobs;
using DistBootstrap.Stats.Numerics.Lanes;

namespace DistBootstrap.Stats.Analyses.Contingency;

/// <summary>What a worker needs to refit a table. A result is the status, X², G² and, if kept, the total and the proportions.</summary>
internal sealed record TableModel(TableFits Fits, TotalsMap Map, long SampleSize, bool KeepsProportions) : IReplicateModel
{
    public const int PearsonAt = 1;
    public const int RatioAt = 2;
    public const int TotalAt = 3;
    public const int ProportionsAt = 4;

    public int Width => KeepsProportions ? ProportionsAt + Fits.Shape.Cells : TotalAt;

    public IEnumerable<ResultColumn> Columns =>
        ResultColumn
            .Numbered("hypothesis", 1, "Pearson", "likelihood ratio")
            .Concat(KeepsProportions ? [new("", "total"), .. ResultColumn.Numbered("cell", Fits.Shape.Cells, "proportion")] : []);

    public static TableModel Read(BinaryReader reader)
    {
        var fits = new TableFits(
            (TableKind)reader.ReadByte(),
            new TableShape(reader.ReadArray<int>()),
            new LoglinearModel(reader.ReadArray<int>()),
            new LoglinearModel(reader.ReadArray<int>()),
            reader.ReadArray<double>(),
            reader.ReadArray<double>()
        );
        return new TableModel(fits, TotalsMap.Read(reader), reader.ReadInt64(), reader.ReadBoolean());
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write((byte)Fits.Kind);
        writer.WriteArray(Fits.Shape.Levels);
        writer.WriteArray(Fits.Smaller.Generators);
        writer.WriteArray(Fits.Larger.Generators);
        writer.WriteArray(Fits.SmallerFit);
        writer.WriteArray(Fits.LargerFit);
        Map.Write(writer);
        writer.Write(SampleSize);
        writer.Write(KeepsProportions);
    }

    public IPanelKernel CreateKernel<T>(LaneMemory memory)
        where T : unmanaged, ILanes<T> => new TableKernel<T>(this, memory);
}
