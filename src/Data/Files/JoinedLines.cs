using DistBootstrap.Stats;

namespace DistBootstrap.Data.Files;

/// <summary>Makes each record of several lines into one line, with <see cref="Joint"/> where its inner lines ended.</summary>
internal sealed class JoinedLines(Stream inner, string name, int linesPerRecord) : Stream
{
    public const byte Joint = 0x1E;

    private int linesEnded;
    private bool followsReturn;
    private bool lineIsStarted;
    private bool recordHasText;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override int Read(Span<byte> buffer)
    {
        int kept = 0;
        while (kept == 0 && !buffer.IsEmpty)
        {
            int read = inner.Read(buffer);
            if (read == 0)
            {
                RefusePartOfARecord();
                break;
            }

            foreach (byte next in buffer[..read])
            {
                if (!(followsReturn && next == '\n'))
                {
                    buffer[kept++] = Convert(next);
                }

                followsReturn = next == '\r';
            }
        }

        return kept;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private byte Convert(byte next)
    {
        lineIsStarted = next is not ((byte)'\n' or (byte)'\r');
        if (lineIsStarted)
        {
            recordHasText |= next > ' ';
            return next;
        }

        linesEnded = (linesEnded + 1) % linesPerRecord;
        recordHasText &= linesEnded > 0;
        return linesEnded > 0 ? Joint : (byte)'\n';
    }

    private void RefusePartOfARecord()
    {
        if (recordHasText && linesEnded + (lineIsStarted ? 1 : 0) < linesPerRecord)
        {
            throw new InputException(
                $"{name} ends part of the way through a record of {linesPerRecord} lines.",
                "The file is cut short, or the layout is not its own."
            );
        }
    }
}
