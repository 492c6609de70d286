using DistBootstrap.Data.Formats.Binary;

namespace DistBootstrap.Data.Formats.Parquet;

/// <summary>A structure in Thrift's compact form, which Parquet uses for its footer and its pages' headers. Fields go by number.</summary>
internal sealed class ThriftRecord
{
    private const int DeepestNesting = 32;

    private readonly List<(long Id, object? Value)> fields = [];

    public ThriftRecord(ByteCursor cursor)
        : this(cursor, 0) { }

    private ThriftRecord(ByteCursor cursor, int depth)
    {
        long id = 0;
        for (int head; (head = cursor.Take(1)[0]) != 0;)
        {
            id = head >> 4 == 0 ? BitPacking.Signed(Varint(cursor)) : id + (head >> 4);

            // A field's truth is in its type.
            fields.Add((id, (head & 15) is 1 or 2 ? (head & 15) == 1 : Value(cursor, head & 15, depth)));
        }
    }

    /// <summary>Which field a union has.</summary>
    public long Choice => fields is [var only, ..] ? only.Id : 0;

    public long? Number(int id) => Find(id) as long?;

    public long Required(int id) => Number(id) ?? throw Incomplete();

    /// <summary>A required count or length.</summary>
    public int Size(int id) => Required(id) is >= 0 and <= int.MaxValue and var size ? (int)size : throw Incomplete();

    public bool? Flag(int id) => Find(id) as bool?;

    public byte[] Bytes(int id) => Find(id) as byte[] ?? [];

    public ThriftRecord? Record(int id) => Find(id) as ThriftRecord;

    public ThriftRecord RequiredRecord(int id) => Record(id) ?? throw Incomplete();

    public ThriftRecord[] Records(int id) => [.. (Find(id) as List<object?> ?? []).OfType<ThriftRecord>()];

    private static InvalidDataException Incomplete() => new("its description lacks a part that Parquet requires");

    private static ulong Varint(ByteCursor cursor)
    {
        ulong value = 0;
        for (int shift = 0, next = 0x80; next >= 0x80; shift += 7)
        {
            next = cursor.Take(1)[0];
            value |= (ulong)(next & 0x7F) << shift;
        }

        return value;
    }

    private static object? Value(ByteCursor cursor, int type, int depth)
    {
        ParseGuard.Check(depth < DeepestNesting, "its description is nested without end");
        return type switch
        {
            1 or 2 or 3 => (long)(sbyte)cursor.Take(1)[0],
            4 or 5 or 6 => BitPacking.Signed(Varint(cursor)),
            7 => cursor.Copy(8),
            8 => cursor.Copy((long)Varint(cursor)),
            9 or 10 => List(cursor, depth + 1),
            11 => Map(cursor, depth + 1),
            12 => new ThriftRecord(cursor, depth + 1),
            13 => cursor.Copy(16),
            _ => throw new InvalidDataException($"its description has no field at byte {cursor.Position:N0}"),
        };
    }

    private static List<object?> List(ByteCursor cursor, int depth)
    {
        int head = cursor.Take(1)[0];
        List<object?> items = [];
        for (ulong left = head >> 4 == 15 ? Varint(cursor) : (ulong)(head >> 4); left > 0; left--)
        {
            items.Add(Value(cursor, head & 15, depth));
        }

        return items;
    }

    private static List<object?> Map(ByteCursor cursor, int depth)
    {
        ulong left = Varint(cursor);
        List<object?> items = [];
        for (int types = left == 0 ? 0 : cursor.Take(1)[0]; left > 0; left--)
        {
            items.AddRange(Value(cursor, types >> 4, depth), Value(cursor, types & 15, depth));
        }

        return items;
    }

    private object? Find(int id) => fields.Find(entry => entry.Id == id).Value;
}
