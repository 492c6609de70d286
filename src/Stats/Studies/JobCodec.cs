using DistBootstrap.Stats.Inference.Jobs;

namespace DistBootstrap.Stats.Studies;

/// <summary>The first byte of a written job. Only processes of one build exchange jobs, so the layout has no version.</summary>
internal enum JobKind : byte
{
    Replicates = 1,
    Study = 2,
}

internal static class JobCodec
{
    public static IJob Read(BinaryReader reader) =>
        (JobKind)reader.ReadByte() switch
        {
            JobKind.Replicates => ReplicateJob.Read(reader),
            JobKind.Study => StudyJob.Read(reader),
            var kind => throw new InvalidDataException($"Unknown kind of job: {kind}."),
        };
}
