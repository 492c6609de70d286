using DistBootstrap.Stats.Inference.Jobs;

namespace DistBootstrap.Stats.Studies.Custom;

/// <summary>The names of the p-values and of the estimates that a study's own code gives under one condition.</summary>
internal sealed record CustomNames(string[] Methods, string[] Estimates)
{
    /// <summary>Of each. Every pair of methods is compared.</summary>
    public const int Most = 200;

    public static CustomNames None { get; } = new([], []);

    public static CustomNames Read(BinaryReader reader) => new(reader.ReadList(reader.ReadString), reader.ReadList(reader.ReadString));

    public void Write(BinaryWriter writer)
    {
        writer.WriteList(Methods, writer.Write);
        writer.WriteList(Estimates, writer.Write);
    }

    public CustomNames Union(CustomNames other) => new([.. Methods.Union(other.Methods)], [.. Estimates.Union(other.Estimates)]);
}

/// <summary>Where the numbers of a study's own code stand in a sample's result: its p-values, its estimates, and any incident.</summary>
/// <param name="Hypothesis">What the p-values test.</param>
/// <param name="Names">Its results.</param>
/// <param name="First">The place of the first.</param>
internal sealed record CustomColumns(string Hypothesis, CustomNames Names, int First)
{
    private const string P = "custom p";
    private const string Estimate = "custom estimate";
    private const string Se = "custom se";

    /// <summary>It holds 0 for an answer with no incident, and NaN if the code was never asked.</summary>
    public int IncidentAt => EstimateAt(Names.Estimates.Length);

    public int End => IncidentAt + Incident.Width;

    public IEnumerable<(string Subject, string Quantity, int At)> Entries =>
        [
            .. Names.Methods.Select((name, m) => (Hypothesis, name, First + m)),
            .. Names.Estimates.SelectMany((name, e) => new[] { (name, Estimate, EstimateAt(e)), (name, Se, EstimateAt(e) + 1) }),
        ];

    public IEnumerable<ResultColumn> Columns =>
        [
            .. Names.Methods.Select(name => new ResultColumn(name, P)),
            .. Entries.Skip(Names.Methods.Length).Select(entry => new ResultColumn(entry.Subject, entry.Quantity)),
            .. ResultColumn.Numbered("part", Incident.Width, "custom incident"),
        ];

    /// <summary>The names that a checkpoint's columns hold, which is how a report knows them without running the code.</summary>
    public static CustomNames NamesIn(ResultColumn[] stored)
    {
        string[] Of(string quantity) => [.. stored.Where(column => column.Quantity == quantity).Select(column => column.Subject)];
        return new CustomNames(Of(P), Of(Estimate));
    }

    /// <summary>Its standard error follows it.</summary>
    public int EstimateAt(int estimate) => First + Names.Methods.Length + (2 * estimate);

    /// <param name="found">Null when the code gave nothing.</param>
    /// <param name="incident">Of either call.</param>
    /// <param name="result">Already filled with NaN.</param>
    public void Record(Findings? found, Incident? incident, Span<double> result)
    {
        if (found is not null && Unlisted(found) is { } unlisted)
        {
            incident = Incident.Join(incident, unlisted);
        }

        foreach ((int m, string name) in Names.Methods.Index())
        {
            result[First + m] = found?.P.GetValueOrDefault(name, double.NaN) ?? double.NaN;
        }

        foreach ((int e, string name) in Names.Estimates.Index())
        {
            result[EstimateAt(e)] = Finite(found?.Estimate, name);
            result[EstimateAt(e) + 1] = Finite(found?.Se, name);
        }

        result[IncidentAt] = 0;
        incident?.Write(result[IncidentAt..]);
    }

    private static double Finite(OrderedDictionary<string, double>? numbers, string name) =>
        numbers is not null && numbers.TryGetValue(name, out double number) && double.IsFinite(number) ? number : double.NaN;

    private Incident? Unlisted(Findings found)
    {
        static Incident? First(IEnumerable<string> given, string[] known, string key) =>
            given.FirstOrDefault(name => !known.Contains(name)) is { } name
                ? new(IncidentKind.Warning, $"'{name}' was not kept, since the first sample lacked it. List it under {key} in [custom].")
                : null;

        return First(found.P.Keys, Names.Methods, "methods")
            ?? First(found.Estimate.Keys.Concat(found.Se.Keys), Names.Estimates, "estimates");
    }
}
