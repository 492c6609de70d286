using System.Reflection;
using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Files;
using DistBootstrap.Data.Tables;
using DistBootstrap.Stats;
using Parquet;
using Parquet.Schema;

namespace DistBootstrap.Data.Formats;

/// <summary>The flat columns of a Parquet file.</summary>
internal sealed class ParquetFile : TableFile
{
    private readonly string name;
    private readonly ParquetReader reader;
    private readonly IReadOnlyList<Field> fields;

    public ParquetFile(InputFile file)
    {
        name = file.Name;
        reader = TypedRows.Guard(name, () =>
            ParquetReader.CreateAsync(file.Seekable(), new ParquetOptions { UseDateOnlyTypeForDates = true }).GetAwaiter().GetResult()
        );
        fields = TypedRows.Guard(name, () => reader.Schema.Fields);
        Names = [.. fields.Select(field => CellText.Tidy(field.Name))];
    }

    public override string Format => "Parquet";

    public override IReadOnlyList<string> Names { get; }

    public override RawTable Read(int[] columns, int[] replicates) => TypedRows.Guard(name, () =>
        {
            RawColumn[] read = Array.ConvertAll(columns, column => new RawColumn { IsText = HoldsText(fields[column]) });
            var weights = new WeightRows(name, replicates.Length);
            int rows = 0;
            string file = name;
            string Place(int row) => $"{file}, row {row + 1}";
            if (reader.RowGroups.Sum(group => group.RowCount) > Limits.Rows)
            {
                throw TooManyRows(name);
            }

            for (int index = 0; index < reader.RowGroupCount; index++)
            {
                using ParquetRowGroupReader group = reader.OpenRowGroupReader(index);
                foreach ((RawColumn column, int field) in read.Zip(columns))
                {
                    foreach (object? cell in Cells(group, field))
                    {
                        column.Add(cell);
                    }
                }

                double[][] block = Array.ConvertAll(replicates, field =>
                    Cells(group, field).Select((cell, row) => cell as double? ?? Weight(cell, field, Place, rows + row)).ToArray()
                );
                for (int row = 0; row < group.RowCount; row++)
                {
                    weights.StartRow();
                    for (int replicate = 0; replicate < block.Length; replicate++)
                    {
                        weights.Set(replicate, block[replicate][row]);
                    }
                }

                rows += (int)group.RowCount;
            }

            return new RawTable(rows, read, weights.Finish(), Place, NumberStyle.Plain);
        });

    public override void Dispose()
    {
        reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
        base.Dispose();
    }

    private static bool HoldsText(Field field) =>
        field is DataField { ClrType: var type }
        && (
            type == typeof(string) || type == typeof(ReadOnlyMemory<char>) || type == typeof(byte[]) || type == typeof(ReadOnlyMemory<byte>)
        );

    private static IEnumerable<object?> Values<T>(ParquetRowGroupReader group, DataField field)
        where T : struct
    {
        if (field.IsNullable)
        {
            var cells = new T?[group.RowCount];
            group.ReadAsync(field, cells.AsMemory()).AsTask().GetAwaiter().GetResult();
            return cells.Select(cell => (object?)cell);
        }

        var values = new T[group.RowCount];
        group.ReadAsync(field, values.AsMemory()).AsTask().GetAwaiter().GetResult();
        return values.Select(value => (object?)value);
    }

    private double Weight(object? cell, int field, Func<int, string> place, int row) =>
        TypedRows.Weight(cell, NumberStyle.Plain, Names[field], () => place(row));

    private IEnumerable<object?> Cells(ParquetRowGroupReader group, int index)
    {
        if (fields[index] is not DataField { IsArray: false } field)
        {
            throw new InputException(
                $"{name}: the column {Names[index]} is nested or a list.",
                "Export it as plain values, or leave it out."
            );
        }

        if (field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>))
        {
            var texts = new string?[group.RowCount];
            group.ReadAsync(field, texts.AsMemory()).AsTask().GetAwaiter().GetResult();
            return texts;
        }

        if (field.ClrType == typeof(byte[]) || field.ClrType == typeof(ReadOnlyMemory<byte>))
        {
            var bytes = new byte[]?[group.RowCount];
            group.ReadAsync(field, bytes.AsMemory()).AsTask().GetAwaiter().GetResult();
            return bytes;
        }

        return (IEnumerable<object?>)
            typeof(ParquetFile)
                .GetMethod(nameof(Values), BindingFlags.NonPublic | BindingFlags.Static)!
                .MakeGenericMethod(field.ClrType)
                .Invoke(null, [group, field])!;
    }
}
