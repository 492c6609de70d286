using System.CommandLine;
using DistBootstrap.Cli.Flags;
using DistBootstrap.Cli.Terminal;
using DistBootstrap.Data.Output;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Frames.Expressions;

namespace DistBootstrap.Cli.Commands;

/// <summary>The example data and the studies, which travel inside the tool.</summary>
internal static class Bundled
{
    public static IEnumerable<string> StudyNames =>
        Names
            .Where(name => name.StartsWith("studies/", StringComparison.Ordinal))
            .Select(Path.GetFileNameWithoutExtension)
            .OfType<string>();

    private static IEnumerable<string> Names =>
        typeof(Bundled)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.Contains('/', StringComparison.Ordinal))
            .Order(StringComparer.Ordinal);

    public static string Text(string name)
    {
        using var reader = new StreamReader(typeof(Bundled).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    public static Command Command()
    {
        var set = new FlagSet(
            "examples",
            "Write the example data and the bundled studies into examples/ and studies/.",
            "distbootstrap examples"
        );
        Argument<string> folder = set.Positional("DIR", "Where to put the two folders.", ".");
        return set.Runs(line =>
        {
            foreach (string name in Names)
            {
                string path = Path.Combine(line.GetValue(folder)!, name);
                bool exists = File.Exists(path);
                if (!exists)
                {
                    CreateFolder(Path.GetDirectoryName(path)!);
                    AtomicFile.WriteText(path, writer => writer.Write(Text(name)));
                }

                StandardError.Say(exists ? $"Kept {path}, which exists." : $"Wrote {path}");
            }
        });
    }

    private static void CreateFolder(string path)
    {
        try
        {
            Directory.CreateDirectory(path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Cannot make the folder '{path}': {failure.Message} Name a folder that is yours.", failure);
        }
    }
}
