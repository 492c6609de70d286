using System.IO.Compression;
using System.Text;
using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Surveys;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Frames.Columns;

namespace DistBootstrap.Data.Tests;

/// <summary>Writes a file, reads it as a command would, and spells out what came back.</summary>
public abstract class Reading : IDisposable
{
    private protected ScratchFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static string Spell(LoadedSurvey loaded)
    {
        (Frame frame, var supplied) = (loaded.Survey.Frame, loaded.Survey.Supplied);
        IEnumerable<string> Weights(int row) =>
            supplied is null
                ? []
                : Enumerable
                    .Range(0, supplied.Names.Count)
                    .Select(b =>
                        supplied.Matrix.Locate(supplied.MatrixRows?[row] ?? row) is var (segment, at)
                            ? Words.Plain($"{segment[at, b]}")
                            : ""
                    );
        return string.Join(
            '\n',
            Enumerable
                .Range(0, frame.Rows)
                .Select(row => string.Join('|', frame.Columns.Select(c => c.Show(c.Values[row])).Concat(Weights(row))))
        );
    }

    private protected static void AssertRefused(Func<object> read, params string[] words)
    {
        string message = Assert.Throws<InputException>(read).Message;
        Assert.All(words, word => Assert.Contains(word, message, StringComparison.Ordinal));
    }

    private protected static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    private protected static byte[] Zip(params (string Name, byte[] Bytes)[] files)
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] bytes) in files)
            {
                using Stream entry = zip.CreateEntry(name).Open();
                entry.Write(bytes);
            }
        }

        return packed.ToArray();
    }

    private protected static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    /// <summary>Cuts, repeats, deletes or overwrites a stretch.</summary>
    private protected static byte[] Mangle(byte[] bytes, Random random, string favourites)
    {
        for (int edits = random.Next(1, 4); edits > 0 && bytes.Length > 0; edits--)
        {
            int at = random.Next(bytes.Length);
            int end = Math.Min(bytes.Length, at + random.Next(1, 12));
            bytes = random.Next(5) switch
            {
                0 => bytes[..at],
                1 => [.. bytes[..end], .. bytes[at..]],
                2 => [.. bytes[..at], .. bytes[end..]],
                3 => [.. bytes[..at], (byte)random.Next(256), .. bytes[(at + 1)..]],
                _ => [.. bytes[..at], (byte)favourites[random.Next(favourites.Length)], .. bytes[at..]],
            };
        }

        return bytes;
    }

    /// <summary>Asserts that mangled input never does anything but succeed or be refused, and that it does both.</summary>
    private protected static void AssertSurvivesMangling(byte[] bytes, string favourites, int trials, Action<byte[]> read)
    {
        var random = new Random(11);
        int refused = 0;
        for (int trial = 0; trial < trials; trial++)
        {
            byte[] mangled = Mangle(bytes, random, favourites);
            Exception? thrown = Record.Exception(() => read(mangled));
            Assert.True(thrown is null or InputException, $"{thrown}\n{Encoding.Latin1.GetString(mangled)}");
            refused += thrown is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, trials - 1);
    }

    private protected SurveyRequest Request(byte[] bytes, string columns, string? replicates = null, ReadOptions? options = null) =>
        new(Folder.Write("data", bytes), options ?? new ReadOptions())
        {
            Columns = [.. columns.Split(',').Select(name => (name, ColumnRole.Variable))],
            ReplicateWeights = replicates,
        };

    private protected LoadedSurvey Read(byte[] bytes, string columns, string? replicates = null, ReadOptions? options = null) =>
        SurveyReader.Read(Request(bytes, columns, replicates, options));

    private protected LoadedSurvey Read(string text, string columns, string? replicates = null, ReadOptions? options = null) =>
        Read(Utf8(text), columns, replicates, options);
}
