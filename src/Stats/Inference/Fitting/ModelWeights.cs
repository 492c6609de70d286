using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.Fitting;

/// <summary>The weights of an objective's rows, divided by the constant that makes the main ones sum to n.</summary>
internal sealed class ModelWeights
{
    /// <param name="sample">The weights of the rows used.</param>
    /// <param name="rowOf">For each of those, the objective's row. Rows that a model cannot tell apart may share one.</param>
    /// <param name="rows">How many the objective has.</param>
    public ModelWeights(Weighting sample, int[] rowOf, int rows)
    {
        double scale = sample.Rows / Vectors.Sum(sample.Weights);
        double[] Scaled(double[] weights) => Array.ConvertAll(weights, weight => weight * scale);
        double[] main = Scaled(sample.Weights);
        Sample = sample with { Weights = main, Multipliers = sample.Multipliers == sample.Weights ? main : Scaled(sample.Multipliers) };
        RowOf = rowOf;
        Main = Sample.TotalsBy(rowOf, rows);
    }

    public Weighting Sample { get; }

    public int[] RowOf { get; }

    public double[] Main { get; }

    /// <summary>n.</summary>
    public int SampleSize => Sample.Rows;

    /// <summary>From a replicate's factors to its weights.</summary>
    public TotalsMap Map() => Sample.MapTo(RowOf, Main.Length);
}
