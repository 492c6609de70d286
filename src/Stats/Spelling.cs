namespace DistBootstrap.Stats;

/// <summary>The remedy for a name that was not found.</summary>
internal static class Spelling
{
    private const int MostListed = 12;
    private const int LongestCompared = 200;

    /// <summary>"Did you mean 'x'?" when one is close, and otherwise "The {plural} are: …".</summary>
    public static string Suggest(string typed, IEnumerable<string> known, string plural)
    {
        string[] names = [.. known];
        if (Closest(typed, names) is { } closest)
        {
            return $"Did you mean '{closest}'?";
        }

        string more = names.Length > MostListed ? $" and {names.Length - MostListed} more" : "";
        return names.Length == 0 ? $"There are no {plural}." : $"The {plural} are: {string.Join(", ", names.Take(MostListed))}{more}.";
    }

    public static string? Closest(string typed, IEnumerable<string> known)
    {
        if (typed.Length > LongestCompared)
        {
            return null;
        }

        string? closest = null;
        int least = Math.Min(typed.Length, Math.Max(2, (typed.Length / 3) + 1) + 1);
        foreach (string name in known.Where(name => Math.Abs(name.Length - typed.Length) < least))
        {
            int distance = Edits(typed.ToUpperInvariant(), name.ToUpperInvariant());
            if (distance < least)
            {
                (closest, least) = (name, distance);
            }
        }

        return closest;
    }

    // Insertions, deletions, substitutions and swaps of neighbours each count one.
    private static int Edits(string a, string b)
    {
        var cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                cost[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1, cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
