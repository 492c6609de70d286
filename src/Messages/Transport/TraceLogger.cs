using Akka.Actor;
using Akka.Event;

namespace DistBootstrap.Messages.Transport;

/// <summary>Writes Akka's log to standard error. Its own logger uses standard output, which is for results.</summary>
internal sealed class TraceLogger : UntypedActor
{
    protected override void OnReceive(object message)
    {
        if (message is InitializeLogger)
        {
            Sender.Tell(new LoggerInitialized());
        }
        else if (message is LogEvent entry)
        {
            Console.Error.WriteLine(entry);
        }
    }
}
