using DistBootstrap.Data.Studies;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Studies;
using DistBootstrap.Stats.Studies.Settings;

namespace DistBootstrap.Cli.Results;

/// <summary>A study file's text and the flags that override it. A checkpoint keeps this, so that a report needs nothing else.</summary>
internal sealed record StoredStudy(
    int Format,
    string File,
    string Text,
    long? Samples,
    long? Replicates,
    long? Seed,
    double? Alpha,
    RunOutput? Run
)
{
    public const string ContextName = "study";

    /// <param name="loadFrame">Null for a study that will only be summarised.</param>
    public Study Open(Func<string, string[], Frame>? loadFrame)
    {
        Setting document = StudyFile.Parse(Text, File);
        (string Key, object? Value)[] overrides = [("samples", Samples), ("replicates", Replicates), ("seed", Seed), ("alpha", Alpha)];
        foreach ((string key, object? value) in overrides.Where(entry => entry.Value is not null))
        {
            document.Table[key] = new Setting(value!, document.Origin with { Key = key });
        }

        return new Study(document, loadFrame ?? ((_, _) => new Frame(0, [])));
    }
}
