using System.Globalization;

namespace DistBootstrap.Data.Tables;

/// <summary>Runs of columns such as BSW1 to BSW500.</summary>
internal static class NumberedNames
{
    public static (string Prefix, int Number)? Split(string name)
    {
        int digits = name.AsSpan().LastIndexOfAnyExceptInRange('0', '9') + 1;
        return int.TryParse(name.AsSpan(digits), NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            ? (name[..digits], number)
            : null;
    }

    /// <summary>The names from one to another, padded with zeros as the first is; null if they are not one run.</summary>
    public static string[]? Range(string first, string last)
    {
        if (Split(first) is not var (prefix, from) || Split(last) is not var (lastPrefix, to))
        {
            return null;
        }

        bool isOneRun = lastPrefix == "" || lastPrefix.Equals(prefix, StringComparison.OrdinalIgnoreCase);
        if (!isOneRun || to < from || to - from >= FileLimits.Columns)
        {
            return null;
        }

        string Name(int number) => prefix + number.ToString(CultureInfo.InvariantCulture).PadLeft(first.Length - prefix.Length, '0');
        return [.. Enumerable.Range(from, to - from + 1).Select(Name)];
    }

    /// <summary>Every run among some names, longest first, each in numerical order.</summary>
    public static IEnumerable<(string Prefix, string[] Names)> Runs(IEnumerable<string> names) =>
        names
            .Select(name => (Name: name, Parts: Split(name)))
            .Where(entry => entry.Parts is not null)
            .GroupBy(entry => entry.Parts!.Value.Prefix, StringComparer.OrdinalIgnoreCase)
            .Select(run => (run.Key, Names: run.OrderBy(entry => entry.Parts!.Value.Number).Select(entry => entry.Name).ToArray()))
            .OrderByDescending(run => run.Names.Length);
}
