using System.Text;

namespace DistBootstrap.Data.Formats.Binary;

/// <summary>Reads a file's fields one after another.</summary>
internal sealed class ByteCursor(ByteSource source, long position = 0)
{
    private const int ReadAhead = 8192;

    private byte[] window = [];
    private long windowStart;
    private int windowLength;

    public ByteOrder Order { get; set; }

    public long Position { get; private set; } = position;

    public long Left => source.Length - Position;

    /// <summary>The bytes last until the next call.</summary>
    public ReadOnlySpan<byte> Take(long count)
    {
        ReadOnlySpan<byte> bytes = Peek(count);
        Position += count;
        return bytes;
    }

    public byte[] Copy(long count) => Take(count).ToArray();

    public long Whole(int bytes) => Order.Whole(Take(bytes));

    public int Int32() => Order.Int32(Take(4));

    public void Skip(long count)
    {
        source.Require(Position, count);
        Position += count;
    }

    /// <summary>Passes the text if it comes next.</summary>
    public bool Accept(ReadOnlySpan<byte> text)
    {
        bool isNext = text.Length <= Left && Peek(text.Length).SequenceEqual(text);
        Position += isNext ? text.Length : 0;
        return isNext;
    }

    public void Expect(ReadOnlySpan<byte> text)
    {
        source.Require(Position, text.Length);
        if (!Accept(text))
        {
            throw new InvalidDataException($"{Encoding.ASCII.GetString(text)} should be at byte {Position:N0}");
        }
    }

    private ReadOnlySpan<byte> Peek(long count)
    {
        source.Require(Position, count);
        if (Position + count > windowStart + windowLength)
        {
            (windowStart, windowLength) = (Position, checked((int)Math.Min(Left, count + ReadAhead)));
            source.Read(windowStart, Scratch.Room(ref window, windowLength));
        }

        return window.AsSpan((int)(Position - windowStart), (int)count);
    }
}
