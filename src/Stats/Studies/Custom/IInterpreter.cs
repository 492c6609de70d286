using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Studies.Settings;

namespace DistBootstrap.Stats.Studies.Custom;

/// <summary>A study's own code, loaded and waiting, for one thread. What goes wrong in a call is part of its reply.</summary>
internal interface IInterpreter : IDisposable
{
    Greeting Greeting { get; }

    Reply<Frame> Generate(CodeCall call, CancellationToken cancellation);

    Reply<Findings> Analyse(Frame sample, CodeCall call, CancellationToken cancellation);
}

/// <summary>Starts interpreters of one study's code, which this machine is known to load.</summary>
internal interface IInterpreterSupply : IDisposable
{
    CustomCode Code { get; }

    Greeting Greeting { get; }

    /// <summary>The taker disposes of it.</summary>
    IInterpreter Take();
}

/// <param name="Version">Of the interpreter.</param>
/// <param name="Generator">What defines generate; null if nothing does.</param>
/// <param name="Analyser">Likewise for analyse.</param>
internal sealed record Greeting(string Version, string? Generator, string? Analyser);

/// <param name="Condition">The values of the study's condition.</param>
/// <param name="Key">The random stream that seeds the code's generator.</param>
internal sealed record CodeCall(Condition Condition, ulong Key)
{
    /// <summary>Further entries of the condition, which describe the sample's replicates.</summary>
    public (string Name, double[] Values)[] Design { get; init; } = [];
}

/// <param name="Value">Null when the call failed.</param>
/// <param name="Incident">Null when it went without a word.</param>
internal sealed record Reply<T>(T? Value, Incident? Incident)
    where T : class;

/// <summary>What analyse returned.</summary>
internal sealed record Findings(
    OrderedDictionary<string, double> P,
    OrderedDictionary<string, double> Estimate,
    OrderedDictionary<string, double> Se
)
{
    public CustomNames Names => new([.. P.Keys], [.. Estimate.Keys.Union(Se.Keys)]);
}

/// <summary>This machine cannot run the code at all. That is never counted against a sample, since another machine would differ.</summary>
internal sealed class CodeUnavailableException(string message) : Exception(message);
