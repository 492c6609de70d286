using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Formats.Binary;

namespace DistBootstrap.Data.Formats.Parquet;

internal enum Physical
{
    Boolean,
    Int32,
    Int64,
    Int96,
    Float,
    Double,
    Bytes,
    FixedBytes,
}

/// <summary>A flat column of the schema: how its values are stored, and what they mean.</summary>
internal sealed class ParquetColumn
{
    private const long UnixJulianDay = 2_440_588;

    private readonly Meaning meaning;
    private readonly int scale;

    /// <summary>For a time or a timestamp.</summary>
    private readonly long unitsInMillisecond = 1;

    /// <param name="element">Its SchemaElement.</param>
    /// <param name="leaf">Its place among each row group's chunks.</param>
    public ParquetColumn(ThriftRecord element, int leaf)
    {
        (Leaf, Physical, IsOptional) = (leaf, (Physical)element.Size(1), element.Number(3) == 1);
        Width = Physical switch
        {
            Physical.Int32 or Physical.Float => 4,
            Physical.Int64 or Physical.Double => 8,
            Physical.Int96 => 12,
            Physical.FixedBytes => element.Size(2),
            _ => 0,
        };

        // Newer writers give a logical type, and older ones a converted type.
        (long logical, long? converted) = (element.Record(10)?.Choice ?? 0, element.Number(6));
        ThriftRecord? details = element.Record(10)?.Record((int)logical);
        meaning = (logical, converted) switch
        {
            (5, _) or (_, 5) => Meaning.Decimal,
            (6, _) or (_, 6) => Meaning.Date,
            (7, _) or (_, 7 or 8) => Meaning.Time,
            (8, _) or (_, 9 or 10) => Meaning.Timestamp,
            (10, _) when details?.Flag(2) == false => Meaning.Unsigned,
            (_, >= 11 and <= 14) => Meaning.Unsigned,
            (14, _) => Meaning.Uuid,
            (15, _) => Meaning.Half,
            (_, 21) => Meaning.Interval,
            _ => Meaning.Plain,
        };
        if (meaning == Meaning.Decimal)
        {
            scale = (details?.Number(1) ?? element.Number(7) ?? 0) is >= 0 and <= 400 and var digits
                ? (int)digits
                : throw new InvalidDataException("a decimal's scale is impossible");
        }
        else if (meaning is Meaning.Time or Meaning.Timestamp)
        {
            unitsInMillisecond = (details?.Record(2)?.Choice ?? (converted is 8 or 10 ? 2 : 1)) switch
            {
                1 => 1,
                2 => 1_000,
                3 => 1_000_000,
                _ => throw new NotSupportedException("times in a new unit"),
            };
        }
    }

    private enum Meaning
    {
        Plain,
        Unsigned,
        Decimal,
        Date,
        Time,
        Timestamp,
        Uuid,
        Half,
        Interval,
    }

    public int Leaf { get; }

    public Physical Physical { get; }

    /// <summary>The bytes in each value, where they are all alike.</summary>
    public int Width { get; }

    public bool IsOptional { get; }

    public bool IsText => Physical is Physical.Bytes or Physical.FixedBytes && meaning == Meaning.Plain;

    /// <summary>Adds a truth value, a whole number, or the bits of a float or a double.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(RawColumn cells, long stored)
    {
        switch (Physical)
        {
            case Physical.Double:
                cells.AddStored(BitConverter.Int64BitsToDouble(stored));
                break;
            case Physical.Float:
                cells.AddStored(BitConverter.Int32BitsToSingle((int)stored));
                break;
            case Physical.Boolean:
                cells.Add(stored == 0 ? "FALSE" : "TRUE");
                break;
            default:
                AddWhole(cells, Physical == Physical.Int32 ? (int)stored : stored);
                break;
        }
    }

    public void Add(RawColumn cells, ReadOnlySpan<byte> stored, TextCache cache)
    {
        ByteOrder order = ByteOrder.Little;
        switch (meaning)
        {
            case var _ when Physical == Physical.Int96:
                long days = order.Int32(stored[8..]) - UnixJulianDay;
                AddMoment(cells, (days * TimeSpan.MillisecondsPerDay) + (order.Whole(stored[..8]) / 1_000_000));
                break;
            case Meaning.Decimal:
                ParseGuard.Check(stored.Length <= 256, "a decimal is impossibly long");
                AddDecimal(cells, new BigInteger(stored, isBigEndian: true));
                break;
            case Meaning.Half:
                cells.AddStored((double)BitConverter.UInt16BitsToHalf((ushort)order.UInt16(stored)));
                break;
            case Meaning.Uuid:
                cells.Add(new Guid(stored, bigEndian: true).ToString());
                break;
            case Meaning.Interval:
                decimal seconds = order.Whole(stored[8..12]) / 1000m;
                cells.Add(FormattableString.Invariant($"P{order.Whole(stored[..4])}M{order.Whole(stored[4..8])}DT{seconds}S"));
                break;
            default:
                cells.AddMarked(cache.Of(stored));
                break;
        }
    }

    // Some writers mark "no end" with a date past any calendar. That is kept as text, so that it never passes for a date or a number.
    private static void AddMoment(RawColumn cells, long milliseconds, bool isDate = false)
    {
        if (milliseconds < DateTimeOffset.MinValue.ToUnixTimeMilliseconds()
            || milliseconds > DateTimeOffset.MaxValue.ToUnixTimeMilliseconds())
        {
            cells.Add(milliseconds < 0 ? "before the year 1" : "after the year 9999");
            return;
        }

        DateTime moment = DateTimeOffset.FromUnixTimeMilliseconds(milliseconds).UtcDateTime;
        cells.Add(isDate ? CellText.Spell(DateOnly.FromDateTime(moment)) : CellText.Spell(moment));
    }

    private void AddWhole(RawColumn cells, long whole)
    {
        switch (meaning)
        {
            case Meaning.Plain when whole is > -(1L << 53) and < 1L << 53:
                cells.Add((double)whole);
                break;
            case Meaning.Unsigned:
                cells.Add((object)(Physical == Physical.Int32 ? (uint)whole : (ulong)whole));
                break;
            case Meaning.Decimal:
                AddDecimal(cells, whole);
                break;
            case Meaning.Date:
                AddMoment(cells, (int)whole * TimeSpan.MillisecondsPerDay, isDate: true);
                break;
            case Meaning.Time:
                var time = TimeSpan.FromMilliseconds(whole / unitsInMillisecond);
                cells.Add(time is { Days: 0, Ticks: >= 0 } ? CellText.Spell(TimeOnly.FromTimeSpan(time)) : CellText.Spell(time));
                break;
            case Meaning.Timestamp:
                AddMoment(cells, (whole / unitsInMillisecond) - (whole % unitsInMillisecond < 0 ? 1 : 0));
                break;
            default:
                cells.Add((object)whole);
                break;
        }
    }

    // One too long for .NET's decimal goes as its digits, to be parsed like a text file's.
    private void AddDecimal(RawColumn cells, BigInteger digits)
    {
        if (scale <= 28 && BigInteger.Abs(digits).GetBitLength() <= 96)
        {
            var size = (UInt128)BigInteger.Abs(digits);
            cells.Add((object)new decimal((int)size, (int)(size >> 32), (int)(size >> 64), digits.Sign < 0, (byte)scale));
        }
        else
        {
            cells.Add(string.Create(CultureInfo.InvariantCulture, $"{digits}{(scale == 0 ? "" : $"e-{scale}")}"));
        }
    }
}
