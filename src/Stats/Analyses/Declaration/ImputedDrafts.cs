using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Inference.Methods;
using DistBootstrap.Stats.Inference.Pooling;
using DistBootstrap.Stats.Inference.Tests;

namespace DistBootstrap.Stats.Analyses.Declaration;

/// <summary>The same analysis of each imputation, as one. Their models lie side by side in a job, which reads the weights once.</summary>
internal static class ImputedDrafts
{
    /// <param name="drafts">One for each imputation.</param>
    /// <param name="areModels">Whether their coefficients must match, since each one's meaning depends on the others.</param>
    public static void RequireAlike(Draft[] drafts, bool areModels)
    {
        byte[]? first = null;
        for (int m = 1; m < drafts.Length; m++)
        {
            first ??= Written(drafts[0].Sample.Replication.Source);
            if (!Written(drafts[m].Sample.Replication.Source).AsSpan().SequenceEqual(first))
            {
                throw new InputException(
                    $"Imputations 1 and {m + 1} have different replicates, since their designs or their calibration differ.",
                    "Give every imputation the same rows in the same order, and calibrate only to variables that were not imputed."
                );
            }

            (string[] names, string[] own) = (drafts[0].CoefficientNames, drafts[m].CoefficientNames);
            if (areModels && !names.SequenceEqual(own))
            {
                throw new InputException(
                    $"Imputations 1 and {m + 1} give the model different coefficients: {Words.List(names.Except(own).Concat(own.Except(names)).DefaultIfEmpty("their order differs"))}.",
                    "Merge a level that some imputations lack with another.",
                    SampleFault.NotEstimable
                );
            }
        }
    }

    /// <param name="drafts">One for each imputation.</param>
    /// <param name="smallest">The one with the fewest rows, which describes the sample.</param>
    /// <param name="plan">The pooled methods.</param>
    /// <param name="remarks">Told if the others have more.</param>
    public static Draft Pool(Draft[] drafts, Draft smallest, TestPlan plan, Remarks remarks)
    {
        if (drafts.Max(draft => draft.Sample.Rows) is var most && most > smallest.Sample.Rows)
        {
            remarks.Note($"The imputations use from {smallest.Sample.Rows:N0} to {most:N0} rows.");
        }

        Findings Conclude(ReplicateResults replicates, Remarks later)
        {
            Findings Own(Draft draft, int m) => draft.Conclude(replicates.OfModel(drafts[..m].Sum(before => before.Models.Length)), later);
            return PooledFindings.Of([.. drafts.Select(Own)], plan, later);
        }

        return smallest with { Conclude = Conclude, Imputations = drafts.Length };
    }

    private static byte[] Written(ReplicateSource source)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        source.Write(writer);
        return bytes.ToArray();
    }
}
