using System.IO.Compression;
using DistBootstrap.Data.Formats.Binary;
using K4os.Compression.LZ4;
using Snappier;
using ZstdSharp;

namespace DistBootstrap.Data.Formats.Parquet;

internal enum Codec
{
    None,
    Snappy,
    Gzip,
    Lzo,
    Brotli,
    HadoopLz4,
    Zstd,
    Lz4,
}

/// <summary>One thread's decompression of Parquet pages.</summary>
internal sealed class PageCodecs : IDisposable
{
    private Decompressor? zstd;
    private byte[] room = [];

    /// <summary>The bytes last until the next call.</summary>
    public ReadOnlySpan<byte> Expand(Codec codec, ReadOnlySpan<byte> stored, int length)
    {
        // A page of nulls may hold no bytes at all, which no codec takes.
        if (codec == Codec.None || stored.IsEmpty || length == 0)
        {
            return codec == Codec.None ? stored : [];
        }

        Span<byte> page = Scratch.Room(ref room, length);
        try
        {
            bool fills = codec switch
            {
                Codec.Snappy => Snappy.GetUncompressedLength(stored) == length && Snappy.Decompress(stored, page) == length,
                Codec.Gzip => Gunzip(stored, page),
                Codec.Brotli => BrotliDecoder.TryDecompress(stored, page, out int written) && written == length,
                Codec.HadoopLz4 => ExpandHadoop(stored, page) || LZ4Codec.Decode(stored, page) == length,
                Codec.Zstd => (zstd ??= new Decompressor()).Unwrap(stored, page) == length,
                Codec.Lz4 => LZ4Codec.Decode(stored, page) == length,
                _ => throw new NotSupportedException(codec == Codec.Lzo ? "LZO compression" : $"compression of kind {codec}"),
            };
            ParseGuard.Check(fills, "a page does not decompress to its size");
            return page;
        }
        catch (Exception failure) when (failure is ZstdException or InvalidOperationException)
        {
            throw new InvalidDataException("a page does not decompress", failure);
        }
    }

    public void Dispose() => zstd?.Dispose();

    private static bool Gunzip(ReadOnlySpan<byte> stored, Span<byte> page)
    {
        using var stream = new GZipStream(new MemoryStream(stored.ToArray()), CompressionMode.Decompress);
        Inflating.Fill(stream, page);
        return true;
    }

    // Hadoop puts two lengths before each block. Other writers used the same codec's number for one bare block.
    private static bool ExpandHadoop(ReadOnlySpan<byte> stored, Span<byte> page)
    {
        while (stored.Length >= 8)
        {
            (int length, int size) = (ByteOrder.Big.Int32(stored), ByteOrder.Big.Int32(stored[4..]));
            if ((uint)length > page.Length || (uint)size > stored.Length - 8 || LZ4Codec.Decode(stored.Slice(8, size), page) != length)
            {
                return false;
            }

            stored = stored[(8 + size)..];
            page = page[length..];
        }

        return stored.IsEmpty && page.IsEmpty;
    }
}
