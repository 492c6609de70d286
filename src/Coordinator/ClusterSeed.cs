using Akka.Actor;
using Akka.Cluster;
using DistBootstrap.Messages;
using DistBootstrap.Messages.Transport;

namespace DistBootstrap.Coordinator;

/// <param name="Bind">The address to listen on.</param>
/// <param name="Advertise">The address that workers name.</param>
/// <param name="Tls">Null for plaintext.</param>
internal sealed record Listening(Endpoint Bind, Endpoint Advertise, Certificates? Tls);

/// <summary>Makes the coordinator the seed of an Akka cluster, and tells it which nodes the failure detector gives up on.</summary>
internal static class ClusterSeed
{
    public static void Start(ActorSystem system, IActorRef coordinator)
    {
        var cluster = Cluster.Get(system);
        IActorRef seed = system.ActorOf(Props.CreateBy(new Producer<Watcher>(() => new Watcher(coordinator))), "seed");
        cluster.Subscribe(seed, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.UnreachableMember));
        cluster.Join(cluster.SelfAddress);
    }

    private sealed class Watcher(IActorRef coordinator) : UntypedActor
    {
        protected override void OnReceive(object message)
        {
            if (message is ClusterEvent.UnreachableMember unreachable)
            {
                coordinator.Tell(new NodeLost(unreachable.Member.Address));
            }
        }
    }
}
