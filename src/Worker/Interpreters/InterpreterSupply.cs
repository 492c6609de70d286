using System.Collections.Concurrent;
using DistBootstrap.Stats.Studies.Custom;

namespace DistBootstrap.Worker.Interpreters;

/// <summary>Interpreters of one study's code. Loading one takes seconds, so those started early go to the first threads.</summary>
internal sealed class InterpreterSupply : IInterpreterSupply
{
    private readonly ConcurrentQueue<Interpreter> spare = [];

    /// <summary>Loads the code, to learn whether this machine can run it.</summary>
    /// <param name="code">What to load.</param>
    /// <param name="early">How many interpreters to start side by side.</param>
    public InterpreterSupply(CustomCode code, int early = 1)
    {
        Code = code;
        try
        {
            Enumerable.Range(0, early).ToList().ForEach(_ => spare.Enqueue(new Interpreter(code).Launched()));
            Greeting = First.Greeting;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public CustomCode Code { get; }

    public Greeting Greeting { get; }

    /// <summary>For the checks before any is taken.</summary>
    public IInterpreter First => spare.First();

    public IInterpreter Take() => spare.TryDequeue(out Interpreter? started) ? started : new Interpreter(Code);

    /// <summary>Ends those that no thread took. More can still be taken.</summary>
    public void Dispose()
    {
        while (spare.TryDequeue(out Interpreter? unused))
        {
            unused.Dispose();
        }
    }
}
