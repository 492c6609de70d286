using System.Runtime.InteropServices;
using System.Text;
using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Files;
using DistBootstrap.Data.Packed;
using DistBootstrap.Data.Tables;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Frames.Columns;

namespace DistBootstrap.Data.Tests;

/// <summary>The reader alone. The tests in clients/ hold it to what R and Python write.</summary>
public sealed class PackedFrameTests : IDisposable
{
    private const string Columns = """
        [{"name":"f","type":"factor","levels":["z","unused","a"]},{"name":"d","type":"date","labels":[{"code":"1","label":"x"}]},
        {"name":"w1","type":"number"},{"name":"w2","type":"number"}]
        """;

    private readonly ScratchFolder folder = new();

    [Fact]
    public void Read_KeepsOrderTypesAndEveryWeight()
    {
        const int Rows = 2345;
        (Column[] columns, RawTable raw) = Read(Packed(Rows));

        Assert.Equal(["z", "unused", "a"], columns[0].LevelOrder!);
        Assert.Equal(["z", "a", "z"], columns[0].Values[..3].Select(columns[0].Code));
        Assert.True(columns[1].IsDate);
        Assert.All(Enumerable.Range(0, Rows), row =>
        {
            (var segment, int at) = raw.Weights!.Locate(row);
            Assert.Equal((row + 0.1, row / 3.0, -row - 1.0), (columns[1].Values[row], segment[at, 0], segment[at, 1]));
        });
    }

    [Fact]
    public void AMutatedFile_IsReadOrRefused()
    {
        (byte[] whole, var random, int refused) = (Packed(4), new Random(1), 0);
        for (int trial = 0; trial < 1000; trial++)
        {
            byte[] bytes = trial % 10 == 0 ? whole[..random.Next(8, whole.Length)] : [.. whole];
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            Exception? failure = Record.Exception(() => Read(bytes));
            Assert.True(failure is null or InputException, $"Trial {trial}: {failure}");
            refused += failure is null ? 0 : 1;
        }

        Assert.InRange(refused, 100, 999);
    }

    public void Dispose() => folder.Dispose();

    private static byte[] Packed(int rows)
    {
        byte[] header = Encoding.UTF8.GetBytes($"{{\"rows\":{rows},\"columns\":{Columns}}}");
        Func<int, double>[] columns = [row => 2 * (row % 2), row => row + 0.1, row => row / 3.0, row => -row - 1];
        double[] values = [.. columns.SelectMany(Enumerable.Range(0, rows).Select)];
        return [.. PackedFrame.Signature, .. BitConverter.GetBytes(header.Length), .. header, .. MemoryMarshal.AsBytes(values.AsSpan())];
    }

    private (Column[] Columns, RawTable Raw) Read(byte[] bytes)
    {
        File.WriteAllBytes(folder.File("data"), bytes);
        using var file = new InputFile(folder.File("data"));
        using var table = new PackedFrame(file, []);
        RawTable raw = table.Read([0, 1], [2, 3]);
        var typing = new ColumnTyping(raw.Style, raw.Place, []);
        return ([.. raw.Columns.Select((cells, i) => table.Declare(i, typing.Settle("x", cells, ColumnRole.Variable, [], false)))], raw);
    }
}
