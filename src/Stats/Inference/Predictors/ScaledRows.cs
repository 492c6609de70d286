using DistBootstrap.Stats.Inference.Fitting;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.Predictors;

/// <summary>Each row of the predictors times its own number, which is the form of a linear predictor's scores.</summary>
internal sealed record ScaledRows(PredictorRows Rows, double[] Scales) : IRowVectors
{
    public double[] Along(double[] direction) => Vectors.Times(Rows.Times(direction), Scales);

    public void AddTo(Span<double> sum, int row, double weight) => Rows.AddTo(sum, row, weight * Scales[row]);
}
