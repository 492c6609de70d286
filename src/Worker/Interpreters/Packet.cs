using System.Runtime.InteropServices;
using System.Text;

namespace DistBootstrap.Worker.Interpreters;

/// <summary>What a packet is for. host.R and host.py have the same numbers.</summary>
internal enum PacketCode
{
    Done = 0,
    Failed = 1,
    Unavailable = 2,
    Generate = 3,
    Analyse = 4,
}

/// <summary>Text and a factor are places, from zero, among their texts. Named numbers have a text each.</summary>
internal enum VectorKind
{
    Number = 0,
    Logical = 1,
    Text = 2,
    Factor = 3,
    Date = 4,
    Named = 5,
    Whole = 6,

    /// <summary>Added to a condition's kind when it is a list, even of one.</summary>
    List = 8,
}

internal sealed record Vector(VectorKind Kind, string Name, string[] Texts, double[] Numbers);

/// <summary>
/// What passes between a worker and an interpreter: four integers, three more for each vector, the texts with a zero after each, and
/// the numbers. A call's first vector is its seed, and a reply's holds its messages.
/// </summary>
/// <param name="Code">What it is for.</param>
/// <param name="Vectors">In a call, the condition's come before the sample's.</param>
/// <param name="Conditions">How many of them are the condition's.</param>
internal sealed record Packet(PacketCode Code, Vector[] Vectors, int Conditions = 0)
{
    // R's NA. It is a quiet NaN, so that NumPy does not warn of it.
    private static readonly double Missing = BitConverter.UInt64BitsToDouble(0x7FF8_0000_0000_07A2);

    public string[] Messages => Vectors[0].Texts;

    public static Packet Reply(PacketCode code, string[] messages, params Vector[] vectors) =>
        new(code, [new Vector(VectorKind.Named, "", messages, []), .. vectors]);

    public static Packet Read(Stream stream)
    {
        T[] Next<T>(int count)
            where T : unmanaged
        {
            T[] values = GC.AllocateUninitializedArray<T>(count);
            stream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
            return values;
        }

        int[] head = Next<int>(4);
        int[] shapes = Next<int>(3 * head[2]);
        string[] texts = Encoding.UTF8.GetString(Next<byte>(head[3])).Split('\0');
        var vectors = new Vector[head[2]];
        for (int v = 0, text = 0; v < vectors.Length; text += 1 + shapes[(3 * v++) + 1])
        {
            string[] own = texts.AsSpan(text + 1, shapes[(3 * v) + 1]).ToArray();
            vectors[v] = new Vector((VectorKind)shapes[3 * v], texts[text], own, Next<double>(shapes[(3 * v) + 2]));
        }

        return new Packet((PacketCode)head[0], vectors, head[1]);
    }

    public void Write(Stream stream)
    {
        byte[] texts = Encoding.UTF8.GetBytes(
            string.Concat(Vectors.SelectMany(vector => vector.Texts.Prepend(vector.Name)).Select(text => text.Replace("\0", "") + '\0'))
        );
        int[] head = [(int)Code, Conditions, Vectors.Length, texts.Length];
        stream.Write(
            MemoryMarshal.AsBytes<int>([.. head, .. Vectors.SelectMany(v => new[] { (int)v.Kind, v.Texts.Length, v.Numbers.Length })])
        );
        stream.Write(texts);
        foreach (double[] numbers in Vectors.Select(vector => vector.Numbers))
        {
            // A sum of squares is NaN only if a number is, and is far quicker than a search for one.
            double[] marked = double.IsNaN(Stats.Numerics.Matrices.Vectors.Dot(numbers, numbers))
                ? Array.ConvertAll(numbers, x => double.IsNaN(x) ? Missing : x)
                : numbers;
            stream.Write(MemoryMarshal.AsBytes(marked.AsSpan()));
        }

        stream.Flush();
    }
}
