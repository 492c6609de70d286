namespace DistBootstrap.Stats;

/// <summary>The data or the request cannot be used. The message gives the cause, the place and the remedy.</summary>
public sealed class InputException : Exception
{
    internal InputException(string message, Exception? cause = null)
        : base(message, cause) { }

    /// <summary>What a study counts this under when it is one sample's bad luck, not a mistake in the request.</summary>
    internal SampleFault Fault { get; init; }
}
