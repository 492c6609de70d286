using Akka.Actor;

namespace DistBootstrap.Messages;

/// <summary>Makes an actor from a delegate. Props.Create takes an expression tree, and compiling that slows start-up.</summary>
internal sealed class Producer<TActor>(Func<TActor> create) : IIndirectActorProducer
    where TActor : ActorBase
{
    public Type ActorType => typeof(TActor);

    public ActorBase Produce() => create();

    public void Release(ActorBase actor) { }
}
