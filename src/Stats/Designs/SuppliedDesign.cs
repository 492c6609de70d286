using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Frames.Expressions;

namespace DistBootstrap.Stats.Designs;

/// <summary>Checks an agency's replicate weights against what the user says they are.</summary>
internal static class SuppliedDesign
{
    private const int WeightsExamined = 200_000;

    public static Sample Attach(SuppliedWeights supplied, DesignRequest request, int[] rows, double[] weights, List<string> warnings)
    {
        int count = supplied.Matrix.Replicates;
        if (count < 2)
        {
            throw new InputException(
                $"--replicate-weights names only {supplied.Names[0]}. Name every replicate, as in 'BSW*' or BSW1-BSW500."
            );
        }

        int[] sources = supplied.MatrixRows is { } joined
            ? Array.ConvertAll(rows, row => joined[row] >= 0 ? joined[row] : throw new InputException(supplied.ExplainUnmatched!(row)))
            : rows;
        double[] multipliers = request.SuppliedAreFactors ? weights : [.. Enumerable.Repeat(1.0, rows.Length)];
        double[] scales = request.SuppliedType.Scales(count, request.SuppliedScales);
        var replication = new Replication(
            request.SuppliedType,
            count,
            scales,
            count - 1,
            new SuppliedSource(supplied.Matrix.Rows, supplied.Matrix)
        );
        var sample = new Sample(weights, sources, multipliers, replication);
        CheckOddValues(supplied, sources, warnings);
        CheckSizeAndSpread(supplied.Matrix, sample, request, warnings);
        return sample;
    }

    private static void CheckOddValues(SuppliedWeights supplied, int[] sources, List<string> warnings)
    {
        if (!supplied.Matrix.Segments.Any(segment => segment.HasOddValue))
        {
            return;
        }

        long negative = 0;
        foreach (int source in sources)
        {
            (ReplicateSegment segment, int row) = supplied.Matrix.Locate(source);
            for (int replicate = 0; segment.HasOddValue && replicate < supplied.Matrix.Replicates; replicate++)
            {
                negative += segment[row, replicate] < 0 ? 1 : 0;
                if (double.IsNaN(segment[row, replicate]))
                {
                    throw new InputException(
                        $"{supplied.Place(source)}: the replicate weight {supplied.Names[replicate]} is missing. "
                            + "Write 0 for a row that is not in a replicate, or leave the row out with --where."
                    );
                }
            }
        }

        if (negative > 0)
        {
            warnings.Add($"The rows used have {Words.Count(negative, "negative replicate weight")}, used as they are.");
        }
    }

    // For every type, a row's ratio r = w*/w has mean 1, and c Σ (r − 1)² is near 1.
    private static void CheckSizeAndSpread(ReplicateMatrix matrix, Sample sample, DesignRequest request, List<string> warnings)
    {
        (double ratios, double spread, int examined) = (0, 0, 0);
        int step = (int)Math.Max(1, (long)sample.Rows * matrix.Replicates / WeightsExamined);
        for (int i = 0; i < sample.Rows; i += step)
        {
            if (sample.Weights[i] > 0)
            {
                (ReplicateSegment segment, int row) = matrix.Locate(sample.Sources[i]);
                examined++;
                for (int replicate = 0; replicate < matrix.Replicates; replicate++)
                {
                    double ratio = segment[row, replicate] * sample.Multipliers[i] / sample.Weights[i];
                    ratios += ratio / matrix.Replicates;
                    spread += sample.Replication.ScaleOf(replicate) * (ratio - 1) * (ratio - 1);
                }
            }
        }

        (ratios, spread) = (ratios / examined, spread / examined);
        if (ratios is < 0.5 or > 2)
        {
            throw new InputException(
                Words.Plain($"The replicate weights average {ratios:G3} times the main weight, where they should average 1. ")
                    + (
                        request.SuppliedAreFactors ? "They look like whole weights: remove --replicate-factors."
                        : request.Weight is null ? "Name the main weight with --weight."
                        : $"If they are factors that multiply {request.Weight}, add --replicate-factors; otherwise check that they belong to that weight."
                    )
            );
        }

        if (spread is < 0.4 or > 2.5)
        {
            warnings.Add(
                Words.Plain(
                    $"The replicate weights do not look like {request.SuppliedType.Name} weights: they vary {spread:G2} times as much as that type does. "
                )
                    + (
                        spread < 1
                            ? "If they are Fay, successive-difference, mean-bootstrap or jackknife weights, the p-values here are too small. "
                            : "If the type is wrong, the p-values here are too large. "
                    )
                    + "Check --replicate-type against the agency's guide."
            );
        }
    }
}
