using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Formats.Binary;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Designs.Replicates;

namespace DistBootstrap.Data.Formats.Rows;

internal sealed class DecodedPiece
{
    public int Rows { get; set; }

    public RawColumn[] Columns { get; set; } = [];

    public ReplicateSegment? Weights { get; set; }

    public ExceptionDispatchInfo? Failure { get; set; }

    /// <summary>The cause of the failure, if it is one cell. Its row in the file is known only when the earlier pieces are.</summary>
    public (int Row, Problem Problem)? BadCell { get; set; }
}

/// <summary>One thread's way from rows of bytes to the wanted columns and replicate weights. No other cell is touched.</summary>
internal sealed class PieceDecoder
{
    private const int Panel = ReplicateMatrix.PanelWidth;

    private readonly StatisticalFile file;
    private readonly WeightPacker packer;
    private readonly TextCache cache;
    private readonly Wanted[] columns;
    private readonly (Wanted[] Lanes, bool IsPlain)[] panels;
    private double[] numbers = [];
    private double[] weights = [];

    public PieceDecoder(StatisticalFile file, int[] columns, int[] replicates, WeightPacker packer)
    {
        (this.file, this.packer, cache) = (file, packer, new TextCache(file.Text));
        this.columns = Array.ConvertAll(columns, Want);
        panels = [.. replicates.Select(Want).Chunk(Panel).Select(lanes => (lanes, IsPlain(lanes)))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Decode(ReadOnlySpan<byte> rows, DecodedPiece piece)
    {
        piece.Columns = new RawColumn[columns.Length];
        for (int column = 0; column < columns.Length; column++)
        {
            piece.Columns[column] = Cells(columns[column], rows, piece.Rows);
        }

        int length = piece.Rows * Panel;
        Span<double> all = Scratch.Room(ref weights, (long)panels.Length * length);
        for (int index = 0; index < panels.Length; index++)
        {
            (Wanted[] lanes, bool isPlain) = panels[index];
            Span<double> panel = all.Slice(index * length, length);
            if (!isPlain || !NumberCells.TryCopyPanel(rows, lanes[0].Variable, file.RowBytes, panel))
            {
                FillPanel(lanes, rows, piece, panel);
            }
        }

        piece.Weights = panels.Length == 0 ? null : packer.Store(piece.Rows, all);
    }

    private bool IsPlain(Wanted[] lanes) =>
        Array.TrueForAll(lanes, lane => lane.Calendar is null)
        && NumberCells.FormPanel(Array.ConvertAll(lanes, lane => lane.Variable), file.Order);

    private Wanted Want(int index)
    {
        Variable variable = file.Variables[index];
        return new Wanted(
            file.Names[index],
            variable,
            variable.IsText ? null : Calendar.For(file.Package, variable.Display),
            Array.ConvertAll(variable.MissingTexts, text => file.Text.Tidy(text))
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillPanel(Wanted[] lanes, ReadOnlySpan<byte> rows, DecodedPiece piece, Span<double> panel)
    {
        panel.Clear();
        for (int lane = 0; lane < lanes.Length; lane++)
        {
            Wanted wanted = lanes[lane];
            ReadOnlySpan<double> values = wanted is { Variable.IsText: false, Calendar: null }
                ? Numbers(wanted.Variable, rows, piece.Rows)
                : WeightsFromText(wanted, rows, piece);
            for (int row = 0; row < values.Length; row++)
            {
                panel[(row * Panel) + lane] = double.IsFinite(values[row]) ? values[row] : double.NaN;
            }
        }
    }

    private double[] WeightsFromText(Wanted wanted, ReadOnlySpan<byte> rows, DecodedPiece piece) =>
        WeightRows.Read(Cells(wanted, rows, piece.Rows), wanted.Name, (row, problem) =>
        {
            piece.BadCell = (row, problem);
            return new InputException(problem);
        });

    private Span<double> Numbers(Variable variable, ReadOnlySpan<byte> rows, int count)
    {
        Span<double> values = Scratch.Room(ref numbers, count);
        NumberCells.Read(variable, file.Order, rows, file.RowBytes, values);
        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private RawColumn Cells(Wanted wanted, ReadOnlySpan<byte> rows, int count)
    {
        var cells = new RawColumn(count);
        Variable variable = wanted.Variable;
        if (variable.IsText)
        {
            for (int row = 0; row < count; row++)
            {
                ReadOnlySpan<byte> cell = rows.Slice((row * file.RowBytes) + variable.Offset, variable.Width);
                string text = variable.Kind == CellKind.Text ? cache.Of(StoredText.Unpadded(cell)) : file.LongText(cell, cache);
                cells.AddMarked(wanted.MissingTexts.Contains(text) ? "" : text);
            }

            return cells;
        }

        foreach (double number in Numbers(variable, rows, count))
        {
            if (wanted.Calendar is not null && wanted.Spell(number) is { } date)
            {
                cells.AddMarked(date);
            }
            else
            {
                cells.AddStored(number);
            }
        }

        return cells;
    }

    private sealed record Wanted(string Name, Variable Variable, Func<double, string?>? Calendar, string[] MissingTexts)
    {
        private Dictionary<double, string?>? spelled;

        public string? Spell(double moment) =>
            (spelled ??= []).TryGetValue(moment, out string? text) ? text : spelled[moment] = Calendar!(moment);
    }
}
