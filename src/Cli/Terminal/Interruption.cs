using System.Runtime.InteropServices;

namespace DistBootstrap.Cli.Terminal;

/// <summary>Turns Ctrl-C and SIGTERM into cancellation, so that a job can checkpoint first.</summary>
internal sealed class Interruption : IDisposable
{
    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;

    /// <summary>Until this is disposed, the first signal cancels <see cref="Token"/> and a second ends the process.</summary>
    public Interruption() => registrations = [Catch(PosixSignal.SIGINT, 130), Catch(PosixSignal.SIGTERM, 143)];

    /// <summary>The shell's code for the signal that was caught, if one was.</summary>
    public static int? ExitCode { get; private set; }

    public CancellationToken Token => source.Token;

    public void Dispose()
    {
        foreach (PosixSignalRegistration registration in registrations)
        {
            registration.Dispose();
        }
    }

    private PosixSignalRegistration Catch(PosixSignal signal, int code) => PosixSignalRegistration.Create(signal, context =>
        {
            context.Cancel = ExitCode is null;
            ExitCode = code;
            source.Cancel();
        });
}
