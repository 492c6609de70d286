namespace DistBootstrap.Stats.Inference.Fitting;

/// <summary>θ₂ = θ₂⁰.</summary>
/// <param name="Text">As it was asked for.</param>
/// <param name="Coefficients">Positions in the model.</param>
/// <param name="Values">Their values under the null.</param>
internal sealed record CoefficientHypothesis(string Text, int[] Coefficients, double[] Values)
{
    public string Statement(string[] names) =>
        Values.Length > 1 && Array.TrueForAll(Values, value => value == 0)
            ? $"the {Values.Length} coefficients of {Text} are all zero"
            : Words.List(Coefficients.Zip(Values, (j, value) => Words.Plain($"the coefficient of {names[j]} is {value}")));
}
