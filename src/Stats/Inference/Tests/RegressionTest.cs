using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Frames.Formulas;
using DistBootstrap.Stats.Inference.Fitting;
using DistBootstrap.Stats.Inference.Predictors;

namespace DistBootstrap.Stats.Inference.Tests;

/// <summary>One hypothesis and its statistics on the full sample. They are NaN if the restricted fit failed.</summary>
internal sealed class RegressionTest
{
    public RegressionTest(Hypothesis hypothesis, SampleFit sample, AnalysisRequest request)
    {
        Text = hypothesis.Text;
        (ModelColumn Column, double Value)[] nulls = [.. hypothesis.Nulls.Where(entry => sample.Working.Kept.Contains(entry.Column))];
        Values = Array.ConvertAll(nulls, entry => entry.Value);
        Profile = new Profile(sample, Array.ConvertAll(nulls, entry => Array.IndexOf(sample.Working.Kept, entry.Column)));
        IsSeparated = Array.Exists(Profile.Coefficients, j => sample.Separated[j]);
        Statement =
            nulls.Length > 1 && Array.TrueForAll(Values, value => value == 0)
                ? $"the {nulls.Length} coefficients of {Text} are all zero"
                : Words.List(nulls.Select(entry => Words.Plain($"the coefficient of {entry.Column.Name} is {entry.Value}")));

        int rows = sample.Data.Sample.Rows;
        Fit? restricted = Profile.At(Values, withScore: request.WantsAny(method => method.Contains("score", StringComparison.Ordinal)));
        DevianceRise = Math.Max(0, (restricted?.Deviance ?? double.NaN) - sample.Full.Deviance);
        Ratio = sample.Family.LikelihoodRatio(sample.Full.Deviance + DevianceRise, sample.Full.Deviance, rows);
        Score = restricted is null ? double.NaN : restricted.ScoreForm / (sample.Family.HasDispersion ? restricted.Pearson / rows : 1);
    }

    public string Text { get; }

    public string Statement { get; }

    public double[] Values { get; }

    public Profile Profile { get; }

    public bool IsSeparated { get; }

    public double DevianceRise { get; }

    public double Ratio { get; }

    public double Score { get; }
}
