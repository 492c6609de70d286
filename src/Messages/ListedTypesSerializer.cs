using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;
using Hyperion;

namespace DistBootstrap.Messages;

/// <summary>
/// Hyperion for our messages and nothing else. Its HOCON filter refuses even listed types and its setup is ignored, hence a subclass.
/// </summary>
internal sealed class ListedTypesSerializer(ExtendedActorSystem system)
    : HyperionSerializer(system, new HyperionSerializerSettings(false, false, typeof(NoKnownTypes), [], [], true, new Filter()))
{
    public static readonly Type[] Listed =
    [
        typeof(Join),
        typeof(ReadyReported),
        typeof(FetchPiece),
        typeof(ChunkFinished),
        typeof(ChunkFailed),
        typeof(WorkerFailed),
        typeof(JobDeclined),
        typeof(WorkerLeft),
        typeof(Refuse),
        typeof(Welcomed),
        typeof(LoadJob),
        typeof(PieceSent),
        typeof(RunChunk),
        typeof(Dismiss),
    ];

    public override byte[] ToBinary(object obj) => base.ToBinary(Require(obj));

    public override object FromBinary(byte[] bytes, Type type) => Require(base.FromBinary(bytes, type));

    private static object Require(object? message)
    {
        if (message is null || !Listed.Contains(message.GetType()))
        {
            throw new SerializationException($"{message?.GetType()} is not a DistBootstrap message.");
        }

        return message;
    }

    // Known types would travel as positions in a list, which another build could read differently.
    private sealed class NoKnownTypes : IKnownTypesProvider
    {
        public IEnumerable<Type> GetKnownTypes() => [];
    }

    private sealed class Filter : ITypeFilter
    {
        private static readonly HashSet<string> Names =
        [
            .. Listed.Concat([typeof(long), typeof(long[]), typeof(double), typeof(byte[])]).Select(type => type.FullName!),
        ];

        // Hyperion asks with short and with assembly-qualified names.
        public bool IsAllowed(string typeName) =>
            typeName.Split(',', 3, StringSplitOptions.TrimEntries) is var parts
            && Names.Contains(parts[0])
            && (parts.Length == 1 || parts[1] is "DistBootstrap.Messages" or "System.Private.CoreLib" or "mscorlib");
    }
}
