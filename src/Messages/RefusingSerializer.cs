using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;

namespace DistBootstrap.Messages;

/// <summary>Stands in the place of each of Akka's own serializers, which can be replaced but not removed.</summary>
internal sealed class RefusingSerializer(ExtendedActorSystem system) : Akka.Serialization.Serializer(system)
{
    /// <summary>Akka passes a serializer's settings to whatever takes its place.</summary>
    public RefusingSerializer(ExtendedActorSystem system, Config settings)
        : this(system) => _ = settings;

    /// <summary>That of JSON, the fallback. The others' are left unknown, and Akka drops a message that bears one.</summary>
    public override int Identifier => 1;

    public override bool IncludeManifest => false;

    public override byte[] ToBinary(object obj) => throw new SerializationException($"{obj?.GetType()} is not a DistBootstrap message.");

    public override object FromBinary(byte[] bytes, Type type) => throw new SerializationException("JSON messages are refused.");
}
