using DistBootstrap.Stats.Numerics.Randomness;

namespace DistBootstrap.Stats;

/// <summary>Analyses a study's samples. The assembly that [custom] names may hold one such class, made with no arguments.</summary>
public interface ISampleAnalyser
{
    /// <param name="sample">The columns that a replay writes.</param>
    /// <param name="condition">Each value is a double, a bool or a string, or an array of one of those.</param>
    /// <param name="random">The sample's own stream. With any other, results will differ from run to run.</param>
    SampleFindings Analyse(SurveyData sample, IReadOnlyDictionary<string, object> condition, Random random);
}

/// <summary>Generates a study's samples, on the same terms as <see cref="ISampleAnalyser"/>.</summary>
public interface ISampleGenerator
{
    /// <summary>The columns _weight, _stratum and _cluster give the design, if there are any.</summary>
    SurveyData Generate(IReadOnlyDictionary<string, object> condition, Random random);
}

/// <summary>What a method found in one sample. NaN, or a name left out, is a result that could not be computed.</summary>
public sealed class SampleFindings
{
    /// <summary>P-values, by the method's name.</summary>
    public IDictionary<string, double> P { get; } = new OrderedDictionary<string, double>();

    /// <summary>Estimates, by the names that [truth] uses.</summary>
    public IDictionary<string, double> Estimate { get; } = new OrderedDictionary<string, double>();

    /// <summary>Standard errors, by the estimates' names.</summary>
    public IDictionary<string, double> Se { get; } = new OrderedDictionary<string, double>();

    /// <summary>A message that the study counts the sample under. Its results still stand.</summary>
    public string? Warning { get; set; }
}

/// <summary>The random numbers of one call, which are the same on any machine. A replay gives the key.</summary>
public sealed class SampleRandom(ulong key) : Random(0)
{
    private RandomStream stream = new(key);

    /// <inheritdoc/>
    public override int Next() => stream.NextIndex(int.MaxValue);

    /// <inheritdoc/>
    public override int Next(int minValue, int maxValue) => (int)NextInt64(minValue, maxValue);

    /// <inheritdoc/>
    public override void NextBytes(byte[] buffer) => NextBytes(buffer.AsSpan());

    /// <summary>The source of every other kind of number.</summary>
    protected override double Sample() => stream.NextUniform();
}
