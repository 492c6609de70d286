namespace DistBootstrap.Stats;

/// <summary>The data or the request cannot be used. The message gives the cause, the place and the remedy.</summary>
public sealed class InputException : Exception
{
    internal InputException(Problem problem, Exception? inner = null)
        : base(problem.ToString(), inner) => Problem = problem;

    internal InputException(Phrase cause, Phrase remedy, Exception? inner = null)
        : this(new Problem(cause, remedy), inner) { }

    internal InputException(Phrase cause, Phrase remedy, SampleFault fault)
        : this(new Problem(cause, remedy) { Fault = fault }) { }

    internal Problem Problem { get; }
}
