using DistBootstrap.Data.Cells;
using DistBootstrap.Stats.Frames.Columns;
using Parquet;
using Parquet.Schema;

namespace DistBootstrap.Data.Output;

/// <summary>Writes rows as CSV, or as Parquet when the name ends in .parquet. They come in slabs, so that few are in memory.</summary>
internal static class FrameWriter
{
    public static void Write(string path, IEnumerable<Frame> slabs)
    {
        if (Path.GetExtension(path).ToUpperInvariant() is ".PARQUET" or ".PQ")
        {
            AtomicFile.Write(path, stream => WriteParquet(stream, slabs).GetAwaiter().GetResult());
        }
        else
        {
            AtomicFile.WriteText(path, writer => WriteCsv(new CsvWriter(writer), slabs));
        }
    }

    private static void WriteCsv(CsvWriter csv, IEnumerable<Frame> slabs)
    {
        foreach ((int index, Frame slab) in slabs.Index())
        {
            Column[] columns = [.. slab.Columns];
            if (index == 0)
            {
                csv.Row(columns.Select(column => column.Name));
            }

            for (int row = 0; row < slab.Rows; row++)
            {
                foreach (Column column in columns)
                {
                    if (TextAt(column, row) is { } text)
                    {
                        csv.Add(text);
                    }
                    else
                    {
                        csv.Add(column.Values[row]);
                    }
                }

                csv.EndRow();
            }
        }
    }

    private static async Task WriteParquet(Stream stream, IEnumerable<Frame> slabs)
    {
        ParquetWriter? writer = null;
        DataField[] fields = [];
        foreach (Frame slab in slabs)
        {
            if (writer is null)
            {
                fields =
                [
                    .. slab.Columns.Select(column => new DataField(
                        column.Name,
                        StoredType(column),
                        isNullable: true
                    )),
                ];
                writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), stream).ConfigureAwait(false);
            }

            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            foreach ((Column column, DataField field) in slab.Columns.Zip(fields))
            {
                await WriteColumn(group, field, column, slab.Rows).ConfigureAwait(false);
            }
        }

        await writer!.DisposeAsync().ConfigureAwait(false);
    }

    private static Type StoredType(Column column) =>
        column switch
        {
            { IsText: true } => typeof(string),
            { IsDate: true } => typeof(DateTime),
            _ => typeof(double),
        };

    private static Task WriteColumn(ParquetRowGroupWriter group, DataField field, Column column, int rows)
    {
        if (column.IsText)
        {
            return group.WriteAsync(field, [.. Enumerable.Range(0, rows).Select(row => TextAt(column, row))]);
        }

        if (column.IsDate)
        {
            DateTime?[] moments = Array.ConvertAll(column.Values, days => double.IsNaN(days) ? null : (DateTime?)IsoDate.Moment(days));
            return group.WriteAsync<DateTime>(field, moments.AsMemory());
        }

        double?[] numbers = Array.ConvertAll(column.Values, value => double.IsNaN(value) ? null : (double?)value);
        return group.WriteAsync<double>(field, numbers.AsMemory());
    }

    private static string? TextAt(Column column, int row) =>
        (column.IsText || column.IsDate) && !double.IsNaN(column.Values[row]) ? column.Written(column.Values[row]) : null;
}
