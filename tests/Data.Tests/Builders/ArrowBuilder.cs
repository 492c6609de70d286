using System.Globalization;
using ParquetSharp;
using ParquetSharp.IO;

namespace DistBootstrap.Data.Tests;

/// <summary>
/// Has Apache's own C++ library write a table of every flat type, with a codec, encodings and sizes that the seed chooses.
/// </summary>
internal sealed class ArrowBuilder
{
    private static readonly Compression[] Codecs =
    [
        Compression.Uncompressed,
        Compression.Snappy,
        Compression.Gzip,
        Compression.Brotli,
        Compression.Zstd,
        Compression.Lz4,
        Compression.Lz4Hadoop,
    ];

    private static readonly Encoding[] Reals = [Encoding.Plain, Encoding.ByteStreamSplit];
    private static readonly Encoding[] Wholes = [.. Reals, Encoding.DeltaBinaryPacked];
    private static readonly Encoding[] Fixed = [.. Reals, Encoding.DeltaByteArray];
    private static readonly Encoding[] Texts = [Encoding.Plain, Encoding.DeltaLengthByteArray, Encoding.DeltaByteArray];

    private readonly List<(Column Column, Encoding Encoding, Action<ColumnWriter, Range> Write)> columns = [];
    private readonly Random random;
    private readonly int seed;
    private readonly int rows;

    public ArrowBuilder(int seed, int rows)
    {
        (this.seed, this.rows, random) = (seed, rows, new Random(seed));
        long Bits(int most) => random.NextInt64(long.MinValue, long.MaxValue) >> (64 - random.Next(1, most + 1));
        string Word() => "é" + string.Concat(random.GetItems(["a", "b", "語"], random.Next(6)));
        DateTime Moment() => DateTime.UnixEpoch.AddMilliseconds(Bits(42));
        Add(() => random.Next(2) == 0, [Encoding.Plain, Encoding.Rle], flag => flag ? "TRUE" : "FALSE");
        Add(() => (sbyte)Bits(8), Wholes);
        Add(() => (ushort)Bits(16), Wholes);
        Add(() => (int)Bits(32), Wholes);
        Add(() => (uint)Bits(32), Wholes);
        Add(() => Bits(64), Wholes);
        Add(() => (ulong)Bits(64), Wholes);
        Add(() => (Half)random.NextDouble(), Fixed, half => Spell((double)half), LogicalType.Float16());
        Add(random.NextSingle, Reals, single => Spell((double)single));
        Add(() => Bits(53) / 7.0, Reals);
        Add(() => Bits(40) / 1000m, Fixed, money => Spell((double)money), LogicalType.Decimal(29, 3));
        Add(() => new Guid(random.GetItems<byte>([0, 1, 200], 16)), Fixed, id => id.ToString(), LogicalType.Uuid());
        Add(() => new Date(1970, 1, 1).AddDays((int)Bits(16)), Wholes, day => CellText(DateOnly.FromDateTime(day.DateTime)));
        Add(Moment, Wholes, moment => CellText(moment), LogicalType.Timestamp(true, TimeUnit.Millis));
        Add(Moment, Wholes, moment => CellText(moment), LogicalType.Timestamp(false, TimeUnit.Micros));
        Add(() => new DateTimeNanos(Moment()), Wholes, moment => CellText(moment.DateTime));
        Add(() => TimeSpan.FromMilliseconds(random.Next(86_400_000)), Wholes, time => CellText(TimeOnly.FromTimeSpan(time)));
        Keep(Draw<string?>(Word, random.NextDouble()), Texts, word => word ?? "", null);
    }

    /// <summary>Each column's cells as a reader should give them.</summary>
    public List<string[]> Expected { get; } = [];

    public byte[] Build()
    {
        using var settings = new WriterPropertiesBuilder();
        settings.Compression(Codecs[seed % Codecs.Length]).EnablePageChecksum();
        settings.DataPageVersion(seed % 2 == 0 ? ParquetDataPageVersion.V1 : ParquetDataPageVersion.V2);
        settings.DataPagesize(1 << random.Next(6, 14)).WriteBatchSize(random.Next(1, 500)).DictionaryPagesizeLimit(1 << random.Next(6, 14));
        foreach ((Column column, Encoding encoding, _) in columns)
        {
            settings.Encoding(column.Name, encoding);
            _ = random.Next(3) == 0 ? settings.EnableDictionary(column.Name) : settings.DisableDictionary(column.Name);
        }

        using var bytes = new MemoryStream();
        using var output = new ManagedOutputStream(bytes, leaveOpen: true);
        using WriterProperties properties = settings.Build();
        using var file = new ParquetFileWriter(output, [.. columns.Select(entry => entry.Column)], properties);
        for (int first = 0, end; first < rows; first = end)
        {
            end = Math.Min(rows, first + random.Next(2 * rows));
            using RowGroupWriter group = file.AppendRowGroup();
            foreach ((_, _, Action<ColumnWriter, Range> write) in columns)
            {
                using ColumnWriter writer = group.NextColumn();
                write(writer, first..end);
            }
        }

        file.Close();
        return bytes.ToArray();
    }

    private static string Spell(object value) => Convert.ToString(value, CultureInfo.InvariantCulture)!;

    private static string CellText(object moment) => Cells.CellText.Spell(moment);

    private void Add<T>(Func<T> draw, Encoding[] encodings, Func<T, string>? spell = null, LogicalType? type = null)
        where T : struct
    {
        spell ??= value => Spell(value);
        if (random.Next(3) == 0)
        {
            Keep(Draw(draw, 0), encodings, spell, type);
            return;
        }

        Keep(Draw<T?>(() => draw(), random.Next(5) / 4.0), encodings, value => value is { } known ? spell(known) : "", type);
    }

    // Values come in runs, so that run-length encoding has both of its forms.
    private T[] Draw<T>(Func<T> draw, double missing)
    {
        var values = new T[rows];
        for (int row = 0, run; row < rows; row += run)
        {
            run = Math.Min(rows - row, random.Next(10) == 0 ? 20 : 1);
            values.AsSpan(row, run).Fill(random.NextDouble() < missing ? default! : draw());
        }

        return values;
    }

    private void Keep<T>(T[] values, Encoding[] encodings, Func<T, string> spell, LogicalType? type)
    {
        void Write(ColumnWriter column, Range part)
        {
            using LogicalColumnWriter<T> writer = column.LogicalWriter<T>();
            writer.WriteBatch(values[part]);
        }

        columns.Add((new Column<T>($"c{columns.Count}", type), random.GetItems(encodings, 1)[0], Write));
        Expected.Add([.. values.Select(spell)]);
    }
}
