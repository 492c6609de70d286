using System.Diagnostics.CodeAnalysis;

namespace DistBootstrap.Stats;

/// <summary>What is wrong with the input, and what to do about it. Each is a sentence or more.</summary>
internal sealed record Problem(Phrase Cause, Phrase Remedy)
{
    /// <summary>The option to change. Unless it is set, the first that the cause names.</summary>
    public Option? Option
    {
        get => field ?? Cause.Options.FirstOrDefault();
        init;
    }

    /// <summary>The line of a study file that it has been traced to.</summary>
    public string? Place { get; init; }

    /// <summary>What a study counts this under when it is one sample's bad luck, not a mistake in the request.</summary>
    public SampleFault Fault { get; init; }

    [DoesNotReturn]
    public void Raise() => throw new InputException(this);

    /// <summary>The same problem, with its options spelled for good.</summary>
    public Problem In(Dialect dialect) => this with { Cause = Cause.In(dialect), Remedy = Remedy.In(dialect), Option = Option };

    public override string ToString() => $"{(Place is null ? "" : Place + ": ")}{Cause} {Remedy}".TrimEnd();
}
