using System.Runtime.CompilerServices;
using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Delimited;
using DistBootstrap.Data.Files;
using DistBootstrap.Data.Tables;
using DistBootstrap.Stats.Designs.Replicates;

namespace DistBootstrap.Data.FixedWidth;

/// <summary>Lines whose fields lie at the byte positions that a layout gives.</summary>
internal sealed unsafe class FixedWidthFile : TableFile
{
    private readonly Layout layout;
    private readonly TextInput input;
    private readonly ReadOptions options;
    private readonly List<string> notes;

    public FixedWidthFile(InputFile file, string layoutPath, ReadOptions options, List<string> notes)
    {
        this.options = options;
        this.notes = notes;
        layout = Layout.Parse(TextInput.ReadAll(layoutPath, options.Encoding, notes), layoutPath);
        input = new TextInput(file, options.Encoding, notes);
        Names = [.. layout.Fields.Select(field => field.Name)];
    }

    public override string Format => "fixed-width";

    public override IReadOnlyList<string> Names { get; }

    public override RawTable Read(int[] columns, int[] replicates)
    {
        var plan = new BlockPlan(input, Names, columns, replicates, new NumberStyle(options.DecimalMark ?? '.', ""));
        Field[] kept = Array.ConvertAll(columns, column => layout.Fields[column]);
        Field[] weights = Array.ConvertAll(replicates, column => layout.Fields[column]);

        // Editors trim trailing blanks, so a line may stop before its last variables, but never before a weight.
        int shortest = weights.Select(field => field.Start + 1).DefaultIfEmpty(1).Max();
        RawTable table = new BlockReader(plan, options, delimiter: null, shortest).Read(
            SkipToFirstLine(),
            Math.Max(1, layout.FirstLine),
            () => (text, length, block) => Parse(text, length, block, plan, kept, weights, shortest),
            0,
            notes
        );
        foreach ((RawColumn column, Field field) in table.Columns.Zip(kept))
        {
            column.Label = field.Label;
        }

        return table;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Parse(byte* text, int length, TextBlock block, BlockPlan plan, Field[] kept, Field[] weights, int shortest)
    {
        for (int start = 0, width; start < length; start = RecordScanner.NextRecord(text, start + width, length), block.Line++)
        {
            byte* line = text + start;
            width = new ReadOnlySpan<byte>(line, length - start).IndexOfAny((byte)'\n', (byte)'\r');
            if (!new ReadOnlySpan<byte>(line, width).ContainsAnyExcept((byte)' ', (byte)0x1A))
            {
                block.BlankRows++;
                continue;
            }

            if (width < shortest)
            {
                throw CutShort(weights[^1], width);
            }

            for (int column = 0; column < kept.Length; column++)
            {
                byte* end = Locate(line, width, kept[column], out int size);
                if (Implied(end, size, kept[column], plan) is > 1 and var divisor)
                {
                    string digits = block.Text(new ReadOnlySpan<byte>(end - size, size));
                    block.Columns[column].Add(block.Number(digits, kept[column].Name) / divisor);
                }
                else
                {
                    block.Add(column, end, size);
                }
            }

            Span<double> row = block.RowWeights;
            for (int replicate = 0; replicate < weights.Length; replicate++)
            {
                byte* end = Locate(line, width, weights[replicate], out int size);
                (int panel, int lane) = Math.DivRem(replicate, ReplicateMatrix.PanelWidth);
                row[(panel * block.PanelStride) + lane] = block.Weight(replicate, end, size) / Implied(end, size, weights[replicate], plan);
            }

            block.EndRow();
        }
    }

    // The end and size of a field without its padding.
    private static byte* Locate(byte* line, int width, Field field, out int size)
    {
        int first = Math.Min(width, field.Start);
        int last = Math.Min(width, field.Start + field.Width);
        bool cut = last - first < field.Width;
        while (first < last && line[first] == ' ')
        {
            first++;
        }

        // Numbers are right-aligned, so a line that ends inside one has lost digits. Text is left-aligned and may end early.
        if (cut && first < last && !field.IsText)
        {
            throw CutShort(field, width);
        }

        while (last > first && line[last - 1] == ' ')
        {
            last--;
        }

        size = last - first;
        return line + last;
    }

    // What to divide by, for the decimals that a number without a mark implies.
    private static double Implied(byte* end, int size, Field field, BlockPlan plan) =>
        field.Decimals == 0 || new ReadOnlySpan<byte>(end - size, size).Contains((byte)plan.Style.Mark)
            ? 1
            : PlainNumber.PowersOfTen[field.Decimals];

    private static LineException CutShort(Field field, int width) =>
        new(
            $"the line ends at column {width}, and {field.Name} runs to column {field.Start + field.Width}.",
            "The file is cut short, or the layout is not its own."
        );

    private byte[] SkipToFirstLine()
    {
        int next = input.Bytes.ReadByte();
        for (int line = 1; line < layout.FirstLine && next >= 0;)
        {
            int last = next;
            next = input.Bytes.ReadByte();
            line += last == '\n' || (last == '\r' && next != '\n') ? 1 : 0;
        }

        return next < 0 ? [] : [(byte)next];
    }
}
