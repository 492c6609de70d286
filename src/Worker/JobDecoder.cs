using System.Security.Cryptography;
using DistBootstrap.Messages;
using DistBootstrap.Stats.Studies;
using DistBootstrap.Worker.State;

namespace DistBootstrap.Worker;

internal static class JobDecoder
{
    /// <summary>Checks and reads a downloaded job. It never throws, since it runs where nothing would catch it.</summary>
    public static Event Decode(LoadJob load, byte[] bytes)
    {
        try
        {
            if (Convert.ToHexString(SHA256.HashData(bytes)) != load.Sha256)
            {
                return new DecodingFailed(load.Job, "Its hash does not match.");
            }

            return new JobDecoded(load.Job, load.Sha256, JobCodec.Read(new BinaryReader(new MemoryStream(bytes))));
        }
        catch (Exception failure)
        {
            return new DecodingFailed(load.Job, Failures.Describe(failure));
        }
    }
}
