using DistBootstrap.Data.Surveys;
using DistBootstrap.Data.Tables;

namespace DistBootstrap.Cli.Commands;

/// <summary>A first look at the files, for the few requests whose meaning depends on which columns there are.</summary>
internal static class FileColumns
{
    /// <summary>Lists the columns other than keys and replicate weights; null for a pipe, which can be read only once.</summary>
    public static Func<string[]>? Of(SurveyRequest request)
    {
        var names = new Lazy<string[]>(() => List(request));
        return request.Paths.Any(IsPipe) ? null : () => names.Value;
    }

    /// <summary>Lists every column from the headers, likewise.</summary>
    public static Func<string[]>? InHeaders(SurveyRequest request)
    {
        var names = new Lazy<string[]>(() => SurveyReader.Names(request));
        return request.Paths.Any(IsPipe) ? null : () => names.Value;
    }

    private static bool IsPipe(string path) =>
        path == "-"
        || (File.Exists(path) && (File.ResolveLinkTarget(path, true) ?? new FileInfo(path)) is not FileInfo { Exists: true, Length: > 0 });

    private static string[] List(SurveyRequest request)
    {
        LoadedSurvey loaded = SurveyReader.Read(request with { EveryColumn = request is { Columns: [], ReplicateWeights: null } });
        IReadOnlyList<string> replicates = loaded.Survey.Supplied?.Names ?? [];
        HashSet<string> taken = new([.. replicates, .. request.Key.SelectMany(key => key.Split('='))], StringComparer.OrdinalIgnoreCase);

        // A series may start with a number 0 that repeats the main weight.
        taken.UnionWith(replicates.Select(name => NumberedNames.Split(name)?.Prefix).OfType<string>().Select(prefix => prefix + "0"));
        return [.. loaded.Names.Where(name => name != "" && !taken.Contains(name))];
    }
}
