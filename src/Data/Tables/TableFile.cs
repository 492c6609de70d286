using DistBootstrap.Data.Cells;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Designs.Replicates;

namespace DistBootstrap.Data.Tables;

/// <summary>The columns that were asked for, in that order.</summary>
internal sealed record RawTable(int Rows, RawColumn[] Columns, ReplicateMatrix? Weights, Func<int, string> Place, NumberStyle Style);

/// <summary>An open file whose column names are known. It can be read once.</summary>
internal abstract class TableFile : IDisposable
{
    public abstract string Format { get; }

    public abstract IReadOnlyList<string> Names { get; }

    /// <summary>Reads some columns, and others as replicate weights. No column is named twice, nor in both lists.</summary>
    public abstract RawTable Read(int[] columns, int[] replicates);

    public virtual void Dispose() { }

    public static InputException TooManyRows(string file) =>
        new($"{file} has more than the limit of {Limits.Rows:N0} rows.", "Split it, or export one domain.");

    public static InputException TooManyColumns(string file) =>
        new($"{file} has more than the limit of {FileLimits.Columns:N0} columns.", "Export only those that you need.");
}
