using System.Globalization;
using System.Text;
using DistBootstrap.Data.Files;
using DistBootstrap.Data.Formats.Binary;
using DistBootstrap.Data.Formats.Rows;

namespace DistBootstrap.Data.Formats.Spss;

/// <summary>
/// The records that later versions of SPSS added to the dictionary. They come in any order, so they are applied at its end.
/// </summary>
internal sealed class SpssExtensions(ByteOrder order)
{
    private const int Machine = 3;
    private const int LongNames = 13;
    private const int VeryLongStrings = 14;
    private const int RowCount = 16;
    private const int EncodingName = 20;
    private const int LongStringLabels = 21;
    private const int LongStringMissing = 22;

    private readonly List<(int Kind, byte[] Body)> records = [];

    public void Read(ByteCursor cursor)
    {
        (int kind, long length) = (cursor.Int32(), (long)cursor.Int32() * cursor.Int32());
        if (kind is Machine or LongNames or VeryLongStrings or RowCount or EncodingName or LongStringLabels or LongStringMissing)
        {
            records.Add((kind, cursor.Copy(length)));
        }
        else
        {
            cursor.Skip(length);
        }
    }

    public long? Rows() =>
        Bodies(RowCount).FirstOrDefault() is { Length: 16 } body && order.Whole(body.AsSpan(8)) is > 0 and var rows ? rows : null;

    /// <summary>Old versions wrote 2 or 3 whatever the text was, so those say nothing, and nor does ASCII.</summary>
    public int CodePage()
    {
        int page = Bodies(EncodingName).Select(name => TextInput.Find(StoredText.Key(name))?.CodePage).FirstOrDefault() ?? MachineField(7);
        return page is <= 4 or 20127 ? 0 : page;
    }

    public void Apply(List<Variable> variables, StoredText text)
    {
        if (MachineField(4) is 2 or 3)
        {
            throw new NotSupportedException("numbers in the form of an IBM mainframe or a VAX");
        }

        JoinSegments(variables);
        Dictionary<string, Variable> byName = [];
        Dictionary<string, Queue<string>> longNames = Pairs(LongNames);
        foreach (Variable variable in variables)
        {
            string shortName = Capitals(StoredText.Key(variable.Name));
            if (Next(longNames, shortName) is { Length: > 0 } longName)
            {
                variable.Name = Encoding.Latin1.GetBytes(longName);
            }

            byName.TryAdd(shortName, variable);
            byName[Capitals(StoredText.Key(variable.Name))] = variable;
        }

        foreach (byte[] body in Bodies(LongStringLabels))
        {
            ReadLongLabels(body, byName, text);
        }

        foreach (byte[] body in Bodies(LongStringMissing))
        {
            ReadLongMissing(body, byName);
        }
    }

    // Names are still bytes of an unknown encoding, so only ASCII has a case.
    private static string Capitals(string key) => string.Concat(key.Select(c => char.IsAsciiLetterLower(c) ? (char)(c - 32) : c));

    private static string? Next(Dictionary<string, Queue<string>> pairs, string name) =>
        pairs.TryGetValue(name, out Queue<string>? values) && values.TryDequeue(out string? value) ? value : null;

    private IEnumerable<byte[]> Bodies(int kind) => records.Where(record => record.Kind == kind).Select(record => record.Body);

    private int MachineField(int index) =>
        Bodies(Machine).FirstOrDefault() is { Length: >= 32 } body ? order.Int32(body.AsSpan(4 * index)) : 0;

    // SHORT=value, between tabs. Some writers give two variables one short name, and then the values go in order.
    private Dictionary<string, Queue<string>> Pairs(int kind) =>
        Bodies(kind)
            .SelectMany(body => Encoding.Latin1.GetString(body).Split('\t'))
            .Select(pair => pair.Trim('\0').Split('=', 2))
            .Where(pair => pair.Length == 2)
            .GroupBy(pair => Capitals(pair[0].TrimEnd(' ')), pair => pair[1])
            .ToDictionary(values => values.Key, values => new Queue<string>(values));

    // A string of more than 255 bytes is stored as one variable for each 252 bytes of its width.
    private void JoinSegments(List<Variable> variables)
    {
        Dictionary<string, Queue<string>> widths = Pairs(VeryLongStrings);
        for (int i = 0; i < variables.Count && widths.Count > 0; i++)
        {
            Variable first = variables[i];
            if (first.Width != 256 || Next(widths, Capitals(StoredText.Key(first.Name))) is not { } digits)
            {
                continue;
            }

            ParseGuard.Check(ushort.TryParse(digits, CultureInfo.InvariantCulture, out ushort width), "a long string has no width");
            int others = Math.Max(0, width - 1) / 252;
            List<Variable> segments = variables.GetRange(i + 1, others);
            ParseGuard.Check(segments.TrueForAll(segment => segment.IsText), "a long string lacks a segment");
            (first.Kind, first.Width) = (CellKind.LongText, first.Width + segments.Sum(segment => segment.Width));
            variables.RemoveRange(i + 1, others);
        }
    }

    // For each variable: its name, its width, a count, and then each code and its label.
    private void ReadLongLabels(ReadOnlyMemory<byte> rest, Dictionary<string, Variable> byName, StoredText text)
    {
        while (!rest.IsEmpty)
        {
            Variable? variable = byName.GetValueOrDefault(Capitals(StoredText.Key(Counted(ref rest).Span)));
            int count = order.Int32(rest.Span[4..]);
            rest = rest[8..];
            List<ValueLabel> labels = [];
            while (labels.Count < count)
            {
                labels.Add(new ValueLabel(double.NaN, Counted(ref rest), Counted(ref rest)));
            }

            variable?.LabelSets = [.. variable.LabelSets, new LabelSet(text, labels)];
        }
    }

    // For each variable: its name, a count, the values' length, and the values. Older writers repeat the length before each.
    private void ReadLongMissing(ReadOnlyMemory<byte> rest, Dictionary<string, Variable> byName)
    {
        while (!rest.IsEmpty)
        {
            Variable? variable = byName.GetValueOrDefault(Capitals(StoredText.Key(Counted(ref rest).Span)));
            var values = new byte[rest.Span[0]][];
            int length = order.Int32(rest.Span[1..]);
            rest = rest[5..];
            for (int i = 0; i < values.Length; i++)
            {
                rest = i > 0 && rest.Length >= 4 && order.Int32(rest.Span) == length ? rest[4..] : rest;
                values[i] = rest[..length].ToArray();
                rest = rest[length..];
            }

            variable?.MissingTexts = values;
        }
    }

    private ReadOnlyMemory<byte> Counted(ref ReadOnlyMemory<byte> rest)
    {
        ReadOnlyMemory<byte> bytes = rest.Slice(4, order.Int32(rest.Span));
        rest = rest[(4 + bytes.Length)..];
        return bytes;
    }
}
