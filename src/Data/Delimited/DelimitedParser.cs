using System.Numerics;
using System.Runtime.CompilerServices;
using DistBootstrap.Data.Tables;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Designs.Replicates;

namespace DistBootstrap.Data.Delimited;

/// <summary>One thread's parser of delimited records. Fields that no one asked for are located and never converted.</summary>
internal sealed unsafe class DelimitedParser(BlockPlan plan, byte delimiter, int named)
{
    /// <summary>Spreadsheets pad rows with empty fields, up to their 16,384 columns.</summary>
    private const int SpareFields = 16_384;

    private readonly int[] boundaries = new int[plan.Names.Count + SpareFields + (2 * RecordScanner.Slack)];
    private readonly ulong[] words = new ulong[plan.Replicates.Length + ReplicateMatrix.PanelWidth];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Parse(byte* text, int length, TextBlock block)
    {
        int capacity = plan.Names.Count + SpareFields;
        fixed (int* ends = &boundaries[1])
        {
            for (int start = 0; start < length;)
            {
                ends[-1] = start - 1;
                int fields = RecordScanner.Split(text, start, length, delimiter, ends, capacity, out bool quoted);
                if (fields < 0 || fields > capacity)
                {
                    throw fields < 0 ? UnclosedQuote() : WrongCount(fields);
                }

                var record = new ReadOnlySpan<byte>(text + start, ends[fields - 1] - start);
                if ((char.IsAsciiDigit((char)text[start]) && fields == named) || IsData(record, text, ends, fields, block))
                {
                    for (int column = 0; column < plan.Columns.Length; column++)
                    {
                        int field = plan.Columns[column];
                        block.Add(column, text + ends[field], ends[field] - ends[field - 1] - 1);
                    }

                    if (block.PackedRowWeights.IsEmpty || !TryPackWeights(text, ends, block))
                    {
                        ReadWeights(text, ends, block);
                    }

                    block.EndRow();
                }

                block.Line += quoted ? 1 + RecordScanner.Lines(record) : 1;
                start = RecordScanner.NextRecord(text, ends[fields - 1], length);
            }
        }
    }

    // Gathers each field's bytes, and then converts them a panel at a time. False after unpacking the block.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryPackWeights(byte* text, int* ends, TextBlock block)
    {
        int count = plan.Replicates.Length;
        ulong marks = plan.Marks;
        nint stride = block.PanelStride;
        fixed (int* replicates = plan.Replicates)
        fixed (ulong* fields = words)
        fixed (uint* first = block.PackedRowWeights)
        {
            for (nint replicate = 0; replicate < count; replicate++)
            {
                int* end = ends + replicates[replicate];
                fields[replicate] = PlainNumber.Word(text + *end, *end - end[-1] - 1);
            }

            uint* panel = first;
            for (int start = 0; start < count; start += ReplicateMatrix.PanelWidth, panel += stride)
            {
                for (uint declined = PlainNumber.PackEight(fields + start, marks, panel); declined != 0; declined &= declined - 1)
                {
                    int lane = BitOperations.TrailingZeroCount(declined);
                    int* end = ends + replicates[start + lane];
                    if (!PackedWeight.TryPack(block.Weight(start + lane, text + *end, *end - end[-1] - 1), out panel[lane]))
                    {
                        block.Unpack();
                        return false;
                    }
                }
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadWeights(byte* text, int* ends, TextBlock block)
    {
        int[] replicates = plan.Replicates;
        ulong marks = plan.Marks;
        nint stride = block.PanelStride - ReplicateMatrix.PanelWidth;
        fixed (double* first = block.RowWeights)
        {
            double* weight = first;
            for (int replicate = 0; replicate < replicates.Length;)
            {
                int* end = ends + replicates[replicate];
                int length = *end - end[-1] - 1;
                *weight++ = PlainNumber.TryShort(text + *end, length, marks, out double value)
                    ? value
                    : block.Weight(replicate, text + *end, length);
                if (++replicate % ReplicateMatrix.PanelWidth == 0)
                {
                    weight += stride;
                }
            }
        }
    }

    private bool IsData(ReadOnlySpan<byte> record, byte* text, int* ends, int fields, TextBlock block)
    {
        // 0x1A ends a file from DOS.
        ReadOnlySpan<byte> blank = [delimiter, (byte)' ', (byte)'\t', (byte)'"', 0x1A];
        int filled = record.IndexOfAnyExcept(blank);
        if (filled < 0)
        {
            block.BlankRows++;
            return false;
        }

        if (fields < named || new ReadOnlySpan<byte>(text + ends[named - 1], ends[fields - 1] - ends[named - 1]).ContainsAnyExcept(blank))
        {
            throw WrongCount(fields);
        }

        if ((record[filled] | 0x20) is 't' or 's' or 'g' && TableEdges.MarksTotal(block.Text(FirstField(record[filled..]))))
        {
            block.TotalRows.Add(block.Rows);
        }

        return true;
    }

    private ReadOnlySpan<byte> FirstField(ReadOnlySpan<byte> rest) =>
        rest.IndexOfAny(delimiter, (byte)'"') is >= 0 and var end ? rest[..end] : rest;

    private static LineException UnclosedQuote() =>
        new("a quote is never closed.", "Close it, or double a quote that is part of the text.");

    private LineException WrongCount(int fields) =>
        new(
            $"the row has {Words.Count(fields, "field")}, and the header names {named}.",
            fields < named
                ? "The file may be cut short, or have a note among its rows. Complete or delete the line."
                : "Put quotes round any value that holds the delimiter, or give every column a name."
        );
}
