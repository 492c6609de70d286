using System.Net;
using System.Net.Sockets;
using System.Text;
using DistBootstrap.Messages.Transport;

namespace DistBootstrap.Cli.Live;

/// <summary>
/// Answers Prometheus at /metrics. HttpListener would not do: on Windows it listens on every address, and needs an administrator.
/// </summary>
internal sealed class MetricsServer : IDisposable
{
    private const int LongestRequest = 8192;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly TcpListener listener;

    /// <param name="endpoint">Already claimed.</param>
    public MetricsServer(Endpoint endpoint)
    {
        listener = new TcpListener(new IPEndPoint(endpoint.Resolve()[0], endpoint.Port));
        listener.Start();
        _ = AcceptAsync();
    }

    /// <summary>Nothing is reported until the computing starts.</summary>
    public Func<IEnumerable<Metric>> Source { get; set; } = () => [];

    public void Dispose() => listener.Dispose();

    private static async Task<string> ReadHeadAsync(NetworkStream stream, CancellationToken cancellation)
    {
        var buffer = new byte[LongestRequest];
        int length = 0;
        while (length < buffer.Length && buffer.AsSpan(0, length).IndexOf("\r\n\r\n"u8) < 0)
        {
            length += await stream.ReadAtLeastAsync(buffer.AsMemory(length), 1, cancellationToken: cancellation);
        }

        return Encoding.ASCII.GetString(buffer, 0, length);
    }

    // It ends when the listener is disposed.
    private async Task AcceptAsync()
    {
        while (true)
        {
            try
            {
                _ = AnswerAsync(await listener.AcceptSocketAsync());
            }
            catch (SocketException failure) when (failure.SocketErrorCode is SocketError.ConnectionReset or SocketError.ConnectionAborted)
            {
                // That client gave up first.
            }
        }
    }

    private async Task AnswerAsync(Socket client)
    {
        using var stream = new NetworkStream(client, ownsSocket: true);
        using var timeout = new CancellationTokenSource(Patience);
        try
        {
            bool isKnown = (await ReadHeadAsync(stream, timeout.Token)).Split(' ', '?') is ["GET", "/metrics", ..];
            byte[] body = Encoding.UTF8.GetBytes(isKnown ? Metric.Expose(Source()) : "The metrics are at /metrics.\n");
            string head =
                $"HTTP/1.1 {(isKnown ? "200 OK" : "404 Not Found")}\r\nContent-Type: text/plain; version=0.0.4; charset=utf-8\r\n"
                + $"Content-Length: {body.Length}\r\nConnection: close\r\n\r\n";
            await stream.WriteAsync((byte[])[.. Encoding.ASCII.GetBytes(head), .. body], timeout.Token);
        }
        catch (Exception failure) when (failure is IOException or OperationCanceledException)
        {
            // A client that stalls or hangs up costs only its own answer.
        }
    }
}
