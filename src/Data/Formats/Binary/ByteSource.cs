using DistBootstrap.Data.Files;
using Microsoft.Win32.SafeHandles;

namespace DistBootstrap.Data.Formats.Binary;

/// <summary>
/// A file's bytes by position, for any number of threads. A length that the file claims is checked before it is allocated.
/// </summary>
internal sealed class ByteSource
{
    private readonly SafeFileHandle? handle;
    private readonly byte[] held = [];

    public ByteSource(InputFile file)
    {
        Stream stream = file.Seekable();
        Length = stream.Length;
        if (stream is FileStream stored)
        {
            handle = stored.SafeFileHandle;
        }
        else
        {
            held = ((MemoryStream)stream).GetBuffer();
        }
    }

    public long Length { get; }

    public void Require(long offset, long count)
    {
        if (offset < 0 || count < 0 || count > Length - offset)
        {
            throw new EndOfStreamException($"it ends at byte {Length:N0}, before a part that it lists");
        }
    }

    public void Read(long offset, Span<byte> into)
    {
        Require(offset, into.Length);
        if (handle is null)
        {
            held.AsSpan((int)offset, into.Length).CopyTo(into);
            return;
        }

        for (int done = 0, read; done < into.Length; done += read)
        {
            read = RandomAccess.Read(handle, into[done..], offset + done);
            if (read == 0)
            {
                throw new EndOfStreamException("it became shorter while it was read");
            }
        }
    }

    public byte[] Bytes(long offset, long count)
    {
        Require(offset, count);
        var bytes = new byte[checked((int)count)];
        Read(offset, bytes);
        return bytes;
    }
}
