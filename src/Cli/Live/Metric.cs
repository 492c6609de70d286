using System.Globalization;
using System.Text;

namespace DistBootstrap.Cli.Live;

internal sealed record Reading(double Value, params (string Name, string Value)[] Labels);

/// <summary>A family of Prometheus readings. As there, one whose name ends in _total is a counter.</summary>
internal sealed record Metric(string Name, string Help, params Reading[] Readings)
{
    public static Metric[] Of(RunStatus status) =>
        [
            new("units_planned", "Samples or replicates in the whole run.", new Reading(status.Total)),
            new("units_done_total", "Those that are done, or were resumed.", new Reading(status.Done)),
            new("units_per_second", "The recent throughput.", new Reading(status.Rate)),
            new("seconds_left", "The time to go at that rate.", new Reading(status.SecondsLeft ?? double.NaN)),
            new("workers", "Workers that are answering.", new Reading(status.Attendance.Workers)),
            new("threads", "Their threads.", new Reading(status.Attendance.Threads)),
            new("worker_losses_total", "How often a worker has been lost.", new Reading(status.Attendance.Losses)),
        ];

    /// <summary>In the text exposition format, version 0.0.4.</summary>
    public static string Expose(IEnumerable<Metric> metrics)
    {
        var text = new StringBuilder();
        foreach ((string own, string help, Reading[] readings) in metrics)
        {
            string name = "distbootstrap_" + own;
            string type = name.EndsWith("_total", StringComparison.Ordinal) ? "counter" : "gauge";
            text.Append(CultureInfo.InvariantCulture, $"# HELP {name} {help}\n# TYPE {name} {type}\n");
            foreach (Reading reading in readings)
            {
                string labels = string.Join(',', reading.Labels.Select(label => $"{label.Name}=\"{Escape(label.Value)}\""));
                text.Append(CultureInfo.InvariantCulture, $"{name}{(labels == "" ? "" : $"{{{labels}}}")} {reading.Value}\n");
            }
        }

        return text.ToString();
    }

    private static string Escape(string label) => label.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n");
}
