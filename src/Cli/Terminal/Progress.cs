using System.Diagnostics;
using DistBootstrap.Stats;

namespace DistBootstrap.Cli.Terminal;

/// <summary>The rate and the time left: a bar on a terminal, and a line now and then in a log.</summary>
internal sealed class Progress : IDisposable
{
    private const int BarWidth = 24;

    private readonly bool onTerminal = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly string unitName;
    private readonly long resumed;
    private readonly long total;
    private readonly bool quiet;
    private long done;
    private double nextShown;

    public Progress(string unitName, long resumed, long total, bool quiet)
    {
        (this.unitName, this.resumed, this.total, this.quiet, done) = (unitName, resumed, total, quiet, resumed);
        nextShown = onTerminal ? 0.3 : 2;
        if (resumed > 0 && !quiet)
        {
            StandardError.Say(Words.Plain($"Resuming: {resumed:N0} of {total:N0} {unitName} are in the checkpoint."));
        }
    }

    public static string Duration(double seconds) =>
        seconds switch
        {
            < 10 => Words.Plain($"{seconds:F1} s"),
            < 120 => Words.Plain($"{seconds:F0} s"),
            < 7200 => Words.Plain($"{seconds / 60:F0} min"),
            < 172_800 => Words.Plain($"{seconds / 3600:F1} h"),
            _ => Words.Plain($"{seconds / 86_400:F1} days"),
        };

    public void Advance(long units)
    {
        done += units;
        double seconds = clock.Elapsed.TotalSeconds;
        if (quiet || seconds < nextShown)
        {
            return;
        }

        nextShown = seconds + (onTerminal ? 0.1 : Math.Clamp(seconds / 2, 5, 60));
        double rate = (done - resumed) / seconds;
        string line = Words.Plain($"{done:N0} of {total:N0} {unitName}, {rate:#,0.#} a second, {Duration((total - done) / rate)} left");
        if (onTerminal)
        {
            StandardError.Redraw($"{new string('█', (int)(BarWidth * done / total)).PadRight(BarWidth, '░')} {line}");
        }
        else
        {
            StandardError.Say(line);
        }
    }

    public void Dispose()
    {
        if (!quiet && done > resumed)
        {
            StandardError.Say(Words.Plain($"Computed {done - resumed:N0} {unitName} in {Duration(clock.Elapsed.TotalSeconds)}."));
        }
    }
}
