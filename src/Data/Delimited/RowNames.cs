namespace DistBootstrap.Data.Delimited;

/// <summary>Recognises R's write.table, whose rows start with a name that the header leaves out.</summary>
internal static class RowNames
{
    /// <summary>A header that has merely lost a name must not shift every column, so the first fields have to look like R's.</summary>
    /// <param name="rows">The header, and then some rows.</param>
    /// <param name="areQuoted">Whether each of them starts with a quote.</param>
    /// <param name="delimiter">What split them.</param>
    public static bool ArePresent(List<string[]> rows, bool areQuoted, byte delimiter)
    {
        string[] header = rows[0];
        List<string[]> data = rows[1..];
        bool areNumbered = delimiter is (byte)' ' or (byte)'\t' && data.TrueForAll(row => row[0].All(char.IsAsciiDigit));
        return (areQuoted || areNumbered)
            && !header.Contains("")
            && data.TrueForAll(
                row => row.Length == header.Length + 1 && row[0] != "" && (areQuoted || delimiter != ' ' || !row.Contains(""))
            )
            && data.Exists(row => row[^1] != "")
            && data.DistinctBy(row => row[0]).Count() == data.Count;
    }
}
