using System.Globalization;
using System.Net;
using DistBootstrap.Cli.Live;
using DistBootstrap.Data.Output;
using DistBootstrap.Stats;

namespace DistBootstrap.Cli.Tests;

public sealed class LiveViewTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    [Fact]
    public async Task ARunningStudy_ShowsItsRatesInMetricsAndAReloadingReport_AndSaysWhenItStopped()
    {
        int port = Tool.FreePort();
        string report = folder.File("report.html");
        using ChildProcess run =
            Tool.Start("simulate", "pps-linear", "--samples", "1000000", "--threads", "1", "--out", folder.Root, "--metrics", $"{port}");
        run.WaitUntil(() => File.Exists(report) && Tool.Stored(folder.Root) > 60);
        string live = await File.ReadAllTextAsync(report);
        using var client = new HttpClient(new HttpClientHandler { UseProxy = false }) { BaseAddress = new Uri($"http://127.0.0.1:{port}") };
        Dictionary<string, double> metrics = (await client.GetStringAsync("/metrics"))
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Where(line => line[0] != '#')
            .ToDictionary(line => line[..line.LastIndexOf(' ')], line => double.Parse(line.Split(' ')[^1], CultureInfo.InvariantCulture));
        HttpStatusCode elsewhere = (await client.GetAsync("/")).StatusCode;
        run.Signal("TERM");
        run.Wait();

        Assert.Equal(
            (6e6, 1.0, HttpStatusCode.NotFound),
            (metrics["distbootstrap_units_planned"], metrics["distbootstrap_workers"], elsewhere)
        );
        Assert.InRange(metrics["distbootstrap_units_done_total"], 61, Tool.Stored(folder.Root));
        Assert.Contains(metrics, metric =>
            metric.Key.StartsWith("distbootstrap_rejection_rate{", StringComparison.Ordinal) && metric.Value > 0
        );
        Assert.Contains("http-equiv=\"refresh\"", live, StringComparison.Ordinal);
        Assert.DoesNotContain("http-equiv=\"refresh\"", await File.ReadAllTextAsync(report), StringComparison.Ordinal);
    }

    [Fact]
    public void Metrics_KeepAUsersTextInsideItsLabel() =>
        Assert.Equal(
            "# HELP distbootstrap_a_total Help.\n# TYPE distbootstrap_a_total counter\ndistbootstrap_a_total{h=\"x\\\"} 1\\n\\\\\"} 0.5\n",
            Metric.Expose([new Metric("a_total", "Help.", new Reading(0.5, ("h", "x\"} 1\n\\")))])
        );

    [Fact]
    public void Pace_ForgetsARateThatNoLongerHolds_AndLeavesOutWhatWasResumed()
    {
        var pace = new Pace(5000);
        double[] rates =
        [
            .. Enumerable.Range(1, 200).Select(second => pace.Rate(second, 5000 + (10 * second) + (90 * Math.Max(0, second - 100)))),
        ];

        Close.All([10, 100], [rates[99], rates[199]]);
    }

    [Fact]
    public void StoredValues_AreReadBackAsTheyWereWritten()
    {
        string path = folder.File("replicates.csv");
        object?[][] rows =
        [
            ["-a, \"b\"\nc", "kept", 0.1],
            ["x", "other", 2.0],
            ["NA", "kept", double.NaN],
            ["NA", "kept", double.PositiveInfinity],
        ];
        Results.AnalysisFiles.WriteCsv(
            path,
            [
                ["subject", "quantity", "value"],
                .. rows,
            ]
        );
        HashSet<string> wanted = ["kept"];

        Assert.Equal([("-a, \"b\"\nc", "kept", 0.1), ("NA", "kept", double.PositiveInfinity)], TidyCsv.Read(path, wanted));
        File.AppendAllText(path, "x,kept\n");
        Assert.Throws<InputException>(() => TidyCsv.Read(path, wanted).ToList());
    }

    public void Dispose() => folder.Dispose();
}
