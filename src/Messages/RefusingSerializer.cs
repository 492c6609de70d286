using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;

namespace DistBootstrap.Messages;

/// <summary>Stands where Akka's JSON fallback would. Turning off unregistered types stops only outbound messages.</summary>
internal sealed class RefusingSerializer(ExtendedActorSystem system) : Akka.Serialization.Serializer(system)
{
    /// <summary>Akka passes the JSON serializer's settings to whatever takes its place.</summary>
    public RefusingSerializer(ExtendedActorSystem system, Config settings)
        : this(system) => _ = settings;

    public override int Identifier => 1;

    public override bool IncludeManifest => false;

    public override byte[] ToBinary(object obj) => throw new SerializationException($"{obj?.GetType()} is not a DistBootstrap message.");

    public override object FromBinary(byte[] bytes, Type type) => throw new SerializationException("JSON messages are refused.");
}
