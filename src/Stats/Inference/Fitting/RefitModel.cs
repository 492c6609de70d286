using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Inference.Jobs;
using DistBootstrap.Stats.Numerics.Lanes;

namespace DistBootstrap.Stats.Inference.Fitting;

/// <summary>
/// What a worker needs to refit an objective. A replicate's result is its status, its estimate in the objective's own basis, and
/// for each restriction its likelihood ratio and its score statistic.
/// </summary>
/// <param name="Objective">The model.</param>
/// <param name="Map">From a replicate's factors to its weights.</param>
/// <param name="Basis">The way back to the coefficients.</param>
/// <param name="Estimate">The full sample's.</param>
/// <param name="Information">The full sample's, packed.</param>
/// <param name="Smoothness">The full sample's.</param>
/// <param name="Restrictions">One for each hypothesis whose replicate statistics are wanted.</param>
/// <param name="WithScore">Whether those include the score statistic.</param>
/// <param name="Unit">The deviance that is worth 1 in a replicate's statistic, once that is scaled by c·B.</param>
/// <param name="SampleSize">n.</param>
internal sealed record RefitModel(
    IObjective Objective,
    TotalsMap Map,
    Basis Basis,
    double[] Estimate,
    double[] Information,
    Smoothness Smoothness,
    Restriction[] Restrictions,
    bool WithScore,
    double Unit,
    int SampleSize
) : IReplicateModel
{
    public const int EstimateAt = 1;

    public int Size => Estimate.Length;

    public int Width => RatioAt(Restrictions.Length);

    public IEnumerable<ResultColumn> Columns =>
        ResultColumn
            .Numbered("axis", Size, "estimate")
            .Concat(ResultColumn.Numbered("hypothesis", Restrictions.Length, "likelihood ratio", WithScore ? "quasi-score" : "unused"));

    public static RefitModel Of(FittedModel fitted, Restriction[] restrictions, bool withScore)
    {
        int n = fitted.Weights.SampleSize;
        double unit = (fitted.Objective.HasDispersion ? fitted.Full.Deviance / n : 1) / fitted.Weights.Sample.Replication.StatisticScale;
        return new RefitModel(
            fitted.Objective,
            fitted.Weights.Map(),
            fitted.Basis,
            fitted.Full.Point,
            fitted.Full.Information,
            Smoothness.Unknown,
            restrictions,
            withScore,
            unit,
            n
        );
    }

    public static RefitModel Read(BinaryReader reader, Func<BinaryReader, IObjective> readObjective) =>
        new(
            readObjective(reader),
            TotalsMap.Read(reader),
            Basis.Read(reader),
            reader.ReadArray<double>(),
            reader.ReadArray<double>(),
            new Smoothness(reader.ReadDouble(), reader.ReadArray<double>()),
            reader.ReadList(() => Restriction.Read(reader)),
            reader.ReadBoolean(),
            reader.ReadDouble(),
            reader.ReadInt32()
        );

    public int RatioAt(int hypothesis) => EstimateAt + Size + (2 * hypothesis);

    public int ScoreAt(int hypothesis) => RatioAt(hypothesis) + 1;

    public void Write(BinaryWriter writer)
    {
        Objective.Write(writer);
        Map.Write(writer);
        Basis.Write(writer);
        writer.WriteArray(Estimate);
        writer.WriteArray(Information);
        writer.Write(Smoothness.Drift);
        writer.WriteArray(Smoothness.ThirdDerivatives);
        writer.WriteList(Restrictions, restriction => restriction.Write(writer));
        writer.Write(WithScore);
        writer.Write(Unit);
        writer.Write(SampleSize);
    }

    public IPanelKernel CreateKernel<T>(LaneMemory memory)
        where T : unmanaged, ILanes<T> => new RefitKernel<T>(this, memory);
}
