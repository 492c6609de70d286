using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.Fitting;

/// <summary>The weights of an objective's rows, divided by the constant that makes the main ones sum to n.</summary>
internal sealed class ModelWeights
{
    private readonly double scale;

    /// <param name="sample">The weights of the rows used.</param>
    /// <param name="rowOf">For each of those, the objective's row. Rows that a model cannot tell apart may share one.</param>
    /// <param name="rows">How many the objective has.</param>
    public ModelWeights(Weighting sample, int[] rowOf, int rows)
    {
        (Sample, RowOf) = (sample, rowOf);
        scale = sample.Rows / Vectors.Sum(sample.Weights);
        Main = new double[rows];
        for (int row = 0; row < rowOf.Length; row++)
        {
            Main[rowOf[row]] += sample.Weights[row] * scale;
        }
    }

    public Weighting Sample { get; }

    public int[] RowOf { get; }

    public double[] Main { get; }

    /// <summary>n.</summary>
    public int SampleSize => Sample.Rows;

    /// <summary>From a replicate's factors to its weights.</summary>
    public TotalsMap Map()
    {
        double[] multipliers = [.. Sample.Multipliers];
        Vectors.Scale(multipliers, scale);
        return (Sample with { Multipliers = multipliers }).MapTo(RowOf, Main.Length);
    }
}
