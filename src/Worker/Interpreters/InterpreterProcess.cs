using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Studies.Custom;

namespace DistBootstrap.Worker.Interpreters;

/// <summary>
/// One interpreter, in a folder of its own. It talks over a loopback socket, which base R can use on every system and which nothing that
/// it prints can reach.
/// </summary>
internal sealed class InterpreterProcess : IDisposable
{
    private const int SecretLength = 32;
    private const int OutputKept = 400;
    private const int BufferBytes = 1 << 18;

    private static readonly TimeSpan Slice = TimeSpan.FromMilliseconds(100);

    private readonly string secret = RandomNumberGenerator.GetHexString(SecretLength);
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly TetheredProcess process;
    private Socket? socket;
    private BufferedStream? channel;

    public InterpreterProcess(CustomCode code)
    {
        var start = new ProcessStartInfo(Hosts.Program(code.Language));
        try
        {
            string folder = Directory.CreateTempSubdirectory("distbootstrap-").FullName;
            start.WorkingDirectory = Path.Combine(folder, "study");
            foreach (CodeFile file in code.Files)
            {
                string path = Path.Combine([start.WorkingDirectory, .. file.Path.Split('/', '\\')]);
                Directory.CreateDirectory(Path.GetDirectoryName(path)!);
                File.WriteAllBytes(path, file.Bytes);
            }

            listener.Start();
            Array.ForEach(Hosts.Prepare(code, folder), start.ArgumentList.Add);
            Array.ForEach(Hosts.Settings, setting => start.Environment[setting.Name] = setting.Value);
            start.Environment[Hosts.ChannelVariable] = $"{((IPEndPoint)listener.LocalEndpoint).Port} {secret}";
            start.Environment["TMPDIR"] = folder;
            process = new TetheredProcess(start, folder, Hear);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or System.ComponentModel.Win32Exception)
        {
            listener.Dispose();
            throw new CodeUnavailableException(
                $"Cannot start {start.FileName}: {failure.Message} It needs a temporary folder that can be written."
            );
        }
    }

    /// <summary>The end of what it has printed.</summary>
    public string LastOutput { get; private set; } = "";

    /// <summary>Sends any packet, and waits for the next from the interpreter. After a crash or a time-out it is of no more use.</summary>
    public Reply<Packet> Exchange(Packet? packet, double seconds, CancellationToken cancellation)
    {
        // Slices are counted, and not the clock's time, so that a worker that was frozen does not blame the sample.
        double slicesLeft = seconds / Slice.TotalSeconds;
        void Await(Socket readable)
        {
            while (!readable.Poll(Slice, SelectMode.SelectRead))
            {
                cancellation.ThrowIfCancellationRequested();
                if (process.HasExited && !readable.Poll(TimeSpan.Zero, SelectMode.SelectRead))
                {
                    throw new EndOfStreamException();
                }

                if (--slicesLeft <= 0)
                {
                    throw new TimeoutException();
                }
            }
        }

        try
        {
            while (channel is null)
            {
                Await(listener.Server);
                Admit(listener.AcceptSocket());
            }

            packet?.Write(channel);
            Await(socket!);
            return new(Packet.Read(channel), null);
        }
        catch (TimeoutException)
        {
            return new(null, new Incident(IncidentKind.Timeout, Words.Plain($"a call took more than {seconds} s")));
        }
        catch (IOException)
        {
            string how = process.WaitForExit() is { } exitCode ? $"ended with exit code {exitCode}" : "closed its connection";
            return new(null, new Incident(IncidentKind.Crash, $"the interpreter {how}"));
        }
    }

    public void Dispose()
    {
        process.Dispose();
        socket?.Dispose();
        listener.Dispose();
    }

    // Any user of this machine could connect first.
    private void Admit(Socket caller)
    {
        (caller.NoDelay, caller.ReceiveTimeout) = (true, 5000);
        var stream = new NetworkStream(caller);
        var claimed = new byte[SecretLength];
        try
        {
            stream.ReadExactly(claimed);
        }
        catch (IOException)
        {
            Array.Clear(claimed);
        }

        if (!CryptographicOperations.FixedTimeEquals(claimed, Encoding.ASCII.GetBytes(secret)))
        {
            caller.Dispose();
            return;
        }

        (caller.ReceiveTimeout, socket, channel) = (0, caller, new BufferedStream(stream, BufferBytes));
        listener.Stop();
    }

    private void Hear(string printed)
    {
        string all = LastOutput + printed;
        LastOutput = all[Math.Max(0, all.Length - OutputKept)..];
    }
}
