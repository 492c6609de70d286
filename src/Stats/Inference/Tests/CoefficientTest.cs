using DistBootstrap.Stats.Inference.Fitting;

namespace DistBootstrap.Stats.Inference.Tests;

/// <summary>One hypothesis and its statistics on the full sample. They are NaN if the restricted fit failed.</summary>
internal sealed class CoefficientTest
{
    public CoefficientTest(CoefficientHypothesis hypothesis, FittedModel model, Maximiser maximiser, bool withScore)
    {
        Hypothesis = hypothesis;
        Profile = new Profile(model, hypothesis.Coefficients);
        IsSeparated = Array.Exists(hypothesis.Coefficients, j => model.Separated[j]);
        Fit? restricted = Restricted = Profile.At(maximiser, hypothesis.Values, withScore);
        DevianceRise = Math.Max(0, (restricted?.Deviance ?? double.NaN) - model.Full.Deviance);
        Ratio = model.LikelihoodRatio(DevianceRise);
        Score = restricted is null ? double.NaN : restricted.ScoreForm / model.DispersionOf(restricted);
    }

    public CoefficientHypothesis Hypothesis { get; }

    /// <summary>q.</summary>
    public int Df => Hypothesis.Values.Length;

    public Profile Profile { get; }

    public Fit? Restricted { get; }

    public bool IsSeparated { get; }

    public double DevianceRise { get; }

    public double Ratio { get; }

    public double Score { get; }
}
