using System.Diagnostics;
using DistBootstrap.Cli.Reports;
using DistBootstrap.Cli.Terminal;
using DistBootstrap.Coordinator;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Inference.Presentation;

namespace DistBootstrap.Cli.Live;

/// <summary>Where a run is shown while it goes on. Any may be null.</summary>
/// <param name="Progress">On standard error.</param>
/// <param name="Folder">Gets a report that reloads itself.</param>
/// <param name="Metrics">For Prometheus.</param>
internal sealed record Outlets(Progress? Progress, string? Folder, MetricsServer? Metrics);

/// <summary>Shows a run from a thread of its own. Nothing that goes wrong in showing it stops the run.</summary>
internal sealed class LiveView : IDisposable
{
    private const int ReloadSeconds = 5;

    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(300);

    private readonly Lock gate = new();
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly ManualResetEventSlim ended = new(false, spinCount: 0);
    private readonly Outlets outlets;
    private readonly WorkerTally workers;
    private readonly IInterim? interim;
    private readonly Pace pace;
    private readonly Thread thread;
    private RunStatus status;
    private bool hasWrittenReport;

    /// <param name="start">The status before anything is computed.</param>
    /// <param name="workers">Read as it changes.</param>
    /// <param name="interim">Null where results mean nothing until all are in.</param>
    /// <param name="outlets">Where to show it.</param>
    public LiveView(RunStatus start, WorkerTally workers, IInterim? interim, Outlets outlets)
    {
        (status, this.workers, this.interim, this.outlets, pace) = (start, workers, interim, outlets, new Pace(start.Done));
        outlets.Metrics?.Source = () => [.. Metric.Of(Now()), .. Read(results => results.Metrics)];
        thread = new Thread(Watch) { IsBackground = true, Name = "live view" };
        thread.Start();
    }

    public long Done => status.Done;

    /// <summary>Folds more units, while nothing reads the results.</summary>
    public void Advance(long units, Action fold)
    {
        lock (gate)
        {
            fold();
            status = status with { Done = status.Done + units };
        }
    }

    public void Expect(long total)
    {
        lock (gate)
        {
            status = status with { Total = total };
        }
    }

    /// <summary>Leaves the terminal clear for what follows.</summary>
    public void Stop()
    {
        ended.Set();
        thread.Join();
        StandardError.Redraw([]);
    }

    public void Dispose()
    {
        Stop();
        if (hasWrittenReport && status.Done < status.Total)
        {
            WriteReport("This run stopped before its end. Its command resumes it.", reloadSeconds: null);
        }
    }

    private RunStatus Now()
    {
        lock (gate)
        {
            return status with { Rate = pace.Rate(clock.Elapsed.TotalSeconds, status.Done), Attendance = workers.Attendance };
        }
    }

    private T[] Read<T>(Func<IInterim, IEnumerable<T>> part)
    {
        lock (gate)
        {
            return interim is null ? [] : [.. part(interim)];
        }
    }

    private void Watch()
    {
        var report = new Cadence(first: 2, every: ReloadSeconds);
        while (!ended.Wait(Tick))
        {
            double seconds = clock.Elapsed.TotalSeconds;
            RunStatus now = Now();
            Try(() =>
                outlets.Progress?.Show(seconds, (double)now.Done / now.Total, now.Headline, now.Workers, () =>
                    Read(results => results.Brief)
                )
            );
            if (outlets.Folder is not null)
            {
                report.WhenDue(seconds, () => WriteReport("This run is under way, and this page reloads itself.", ReloadSeconds));
            }
        }
    }

    private void WriteReport(string state, int? reloadSeconds) =>
        Try(() =>
        {
            string title = interim?.Title ?? "An unfinished analysis";
            Block[] head = [new Heading(title, 1), new Paragraph(state, Emphasis.Warning), Now().Describe()];
            Html.Write(outlets.Folder!, title, [.. head, .. Read(results => results.Tables)], reloadSeconds);
            hasWrittenReport = true;
        });

    // A full disk is for the checkpoint to report, and on Windows a page cannot be replaced while a browser reads it.
    private static void Try(Action show)
    {
        try
        {
            show();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or InputException)
        {
            // The next tick tries again.
        }
    }
}
