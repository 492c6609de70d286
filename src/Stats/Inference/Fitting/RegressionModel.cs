using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Analyses.Glm;
using DistBootstrap.Stats.Analyses.Glm.Families;
using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Inference.Jobs;
using DistBootstrap.Stats.Inference.Predictors;
using DistBootstrap.Stats.Numerics.Lanes;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.Fitting;

/// <summary>
/// What a worker needs to refit a regression. A replicate's result is its status, its estimate in the working basis, and for
/// each hypothesis its likelihood ratio and its score statistic.
/// </summary>
/// <param name="Rows">The distinct rows.</param>
/// <param name="Basis">The way back to the coefficients.</param>
/// <param name="Terms">The rows' terms at the estimate.</param>
/// <param name="Map">From a replicate's factors to the rows' weights, unless <see cref="MapsToSums"/>.</param>
/// <param name="Restrictions">One for each hypothesis.</param>
/// <param name="Estimate">The full-sample estimate.</param>
/// <param name="Information">The full sample's, packed.</param>
internal sealed record RegressionModel(
    RegressionRows Rows,
    Basis Basis,
    RowTerms Terms,
    TotalsMap Map,
    Restriction[] Restrictions,
    double[] Estimate,
    double[] Information
) : IReplicateModel
{
    public Family Family { get; } = Family.Of(Rows.Likelihood);

    /// <summary>The full sample's third derivatives, for warm starts; empty when they would cost more than they save.</summary>
    public double[] ThirdMoments { get; init; } = [];

    /// <inheritdoc cref="Accuracy.Unit"/>
    public double Unit { get; init; }

    /// <inheritdoc cref="Accuracy.Roughness"/>
    public double Roughness { get; init; }

    public int SampleSize { get; init; }

    public bool WithScore { get; init; }

    /// <summary>True when the map gives information, score, deviance and total weight directly, from cluster totals.</summary>
    public bool MapsToSums { get; init; }

    public int Width => RatioAt(Restrictions.Length);

    /// <param name="sample">The full-sample fit.</param>
    /// <param name="restrictions">The hypotheses whose replicate statistics are wanted.</param>
    /// <param name="withScore">Whether those include the score statistic.</param>
    public static RegressionModel Of(SampleFit sample, Restriction[] restrictions, bool withScore)
    {
        (RegressionRows rows, RegressionData data) = (sample.Working.Rows, sample.Data);
        var eta = new double[rows.Count];
        RowTerms terms = sample.Fitter.Terms(sample.Full.Point, 0, eta);
        double unit = (sample.Family.HasDispersion ? sample.Full.Deviance / data.Sample.Rows : 1) / data.Sample.Replication.StatisticScale;
        int sources = data.Sample.Replication.Source.Count;
        var map = TotalsMap.Build(sample.Patterns.PatternOfRow, rows.Count, data.Sample.Sources, sources, data.Multipliers);
        var model = new RegressionModel(rows, sample.Working.Basis, terms, map, restrictions, sample.Full.Point, sample.Full.Information)
        {
            Unit = unit,
            SampleSize = data.Sample.Rows,
            WithScore = withScore,
        };
        if (rows.Likelihood == Likelihood.Gaussian)
        {
            // Cluster totals pay when there are fewer of them than a pass over the rows has products.
            long clusterWork = (long)sources * Cholesky.Packed(rows.Size + 1);
            long rowWork = map.Sources.Length + ((long)rows.Count * Cholesky.Packed(rows.Dense + 2));
            return data.Sample.Replication.Generated is not null && 2 * clusterWork < rowWork && clusterWork < 20_000_000
                ? model with
                {
                    Map = model.ClusterSums(sources),
                    MapsToSums = true,
                }
                : model;
        }

        return model with
        {
            Roughness = Math.Sqrt(unit) * InformationDrift(sample, terms, eta),
            ThirdMoments = rows.Size <= 64 && rows.Size * rows.Size <= rows.Count ? ThirdDerivatives(sample, terms, eta) : [],
        };
    }

    public static RegressionModel Read(BinaryReader reader) =>
        new(
            RegressionRows.Read(reader),
            Basis.Read(reader),
            RowTerms.Read(reader),
            TotalsMap.Read(reader),
            reader.ReadList(() => Restriction.Read(reader)),
            reader.ReadArray<double>(),
            reader.ReadArray<double>()
        )
        {
            ThirdMoments = reader.ReadArray<double>(),
            Unit = reader.ReadDouble(),
            Roughness = reader.ReadDouble(),
            SampleSize = reader.ReadInt32(),
            WithScore = reader.ReadBoolean(),
            MapsToSums = reader.ReadBoolean(),
        };

    /// <summary>Where a hypothesis's likelihood ratio stands in a result. Its score statistic is next.</summary>
    public int RatioAt(int hypothesis) => 1 + Rows.Size + (2 * hypothesis);

    public void Write(BinaryWriter writer)
    {
        Rows.Write(writer);
        Basis.Write(writer);
        Terms.Write(writer);
        Map.Write(writer);
        writer.WriteList(Restrictions, restriction => restriction.Write(writer));
        writer.WriteArray(Estimate);
        writer.WriteArray(Information);
        writer.WriteArray(ThirdMoments);
        writer.Write(Unit);
        writer.Write(Roughness);
        writer.Write(SampleSize);
        writer.Write(WithScore);
        writer.Write(MapsToSums);
    }

    public IPanelKernel CreateKernel<T>(LaneMemory memory)
        where T : unmanaged, ILanes<T> => new RegressionKernel<T>(this, memory);

    // A step of one standard error moves a row's η by at most √h, with h = z′I⁻¹z. So it changes the information by no more
    // than Σ w·|∂curvature/∂η|·√h·zz′. This is that matrix's largest eigenvalue beside I, doubled for a replicate's weights.
    private static double InformationDrift(SampleFit sample, RowTerms terms, double[] eta)
    {
        double[] bounds = Leverages(sample);
        for (int row = 0; row < bounds.Length; row++)
        {
            bounds[row] =
                sample.Weights[row] > 0 ? Math.Sqrt(Math.Abs(bounds[row])) * sample.Family.Sensitivity(eta[row]) * terms.Curvature[row] : 0;
        }

        double[] drift = sample.Fitter.Sum(new RowTerms(bounds, bounds, bounds)).Information;
        (double[] direction, double growth) = ([.. Enumerable.Range(1, sample.Size).Select(j => 1 / Math.Sqrt(j))], 0);
        for (int iteration = 0; iteration < 12; iteration++)
        {
            direction = sample.Precision.Solve(Cholesky.Times(drift, direction));
            growth = Math.Sqrt(Vectors.Dot(direction, Cholesky.Times(sample.Full.Information, direction)));
            Vectors.Scale(direction, 1 / growth);
        }

        return growth > 0 && !sample.Separated.Contains(true) ? 2 * growth : 1e100;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Leverages(SampleFit sample)
    {
        RegressionRows rows = sample.Working.Rows;
        (double[] inverse, double[] leverages) = (sample.Precision.Inverse(), new double[rows.Count]);
        (int[] at, double[] values) = (new int[rows.Size], new double[rows.Size]);
        for (int row = 0; row < rows.Count; row++)
        {
            for (int a = 0, count = rows.Entries(row, at, values); a < count; a++)
            {
                (int line, double sum) = (Cholesky.Packed(at[a]), 0);
                for (int b = 0; b < a; b++)
                {
                    sum += values[b] * inverse[line + at[b]];
                }

                leverages[row] += values[a] * (sum + sum + (values[a] * inverse[line + at[a]]));
            }
        }

        return leverages;
    }

    // They only steer a start, so a difference quotient of the curvature serves every link.
    private static double[] ThirdDerivatives(SampleFit sample, RowTerms terms, double[] eta)
    {
        double shift = 1e-6 * (sample.Family.Likelihood == Likelihood.GammaInverse ? eta.Average(Math.Abs) : 1);
        double[] slopes = Vectors.Minus(sample.Fitter.Terms(sample.Full.Point, shift, eta).Curvature, terms.Curvature);
        Vectors.Scale(slopes, 1 / shift);
        return sample.Fitter.ThirdMoments(slopes);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private TotalsMap ClusterSums(int clusters)
    {
        int packed = Cholesky.Packed(Rows.Size);
        int sums = packed + Rows.Size + 2;
        (int[] starts, int[] sources, double[] amounts) = (new int[sums + 1], new int[sums * clusters], new double[sums * clusters]);
        for (int k = 0; k < sources.Length; k++)
        {
            sources[k] = k % clusters;
            starts[(k / clusters) + 1] = k + 1;
        }

        (int[] at, double[] values) = (new int[Rows.Size], new double[Rows.Size]);
        for (int row = 0; row < Rows.Count; row++)
        {
            int count = Rows.Entries(row, at, values);
            for (int entry = Map.Starts[row]; entry < Map.Starts[row + 1]; entry++)
            {
                (int cluster, double weight) = (Map.Sources[entry], Map.Amounts[entry]);
                for (int a = 0; a < count; a++)
                {
                    for (int b = 0; b <= a; b++)
                    {
                        amounts[((Cholesky.Packed(at[a]) + at[b]) * clusters) + cluster] += weight * values[a] * values[b];
                    }

                    amounts[((packed + at[a]) * clusters) + cluster] += weight * values[a] * Terms.Score[row];
                }

                amounts[((sums - 2) * clusters) + cluster] += weight * 2 * Terms.Loss[row];
                amounts[((sums - 1) * clusters) + cluster] += weight;
            }
        }

        return new TotalsMap(starts, sources, amounts);
    }
}
