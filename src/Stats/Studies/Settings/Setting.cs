using System.Globalization;

namespace DistBootstrap.Stats.Studies.Settings;

/// <summary>A value of a study file: a long, a double, a bool, a string, an array of settings, or an ordered table of them.</summary>
internal sealed record Setting(object Value, Origin Origin)
{
    public OrderedDictionary<string, Setting> Table =>
        Value as OrderedDictionary<string, Setting>
        ?? throw Origin.Mistake("it must be a table.", $"Write it as [{Origin.Key}] or {{ a = 1 }}.");

    /// <summary>A single value counts as a list of one.</summary>
    public Setting[] Items => Value as Setting[] ?? [this];

    public bool Flag => Value as bool? ?? throw Origin.Mistake("it must be true or false.", "Write one of those, without quotes.");

    public Setting? this[string key] => Table.GetValueOrDefault(key);

    public static Setting Read(BinaryReader reader)
    {
        var origin = new Origin(reader.ReadString(), reader.ReadInt32(), reader.ReadString());
        return new Setting(
            reader.ReadChar() switch
            {
                'l' => reader.ReadInt64(),
                'd' => reader.ReadDouble(),
                'b' => reader.ReadBoolean(),
                's' => reader.ReadString(),
                'a' => reader.ReadList(() => Read(reader)),
                _ => (object)
                    new OrderedDictionary<string, Setting>(reader.ReadList(() => KeyValuePair.Create(reader.ReadString(), Read(reader)))),
            },
            origin
        );
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Origin.File);
        writer.Write(Origin.Line);
        writer.Write(Origin.Key);
        (char tag, Action write) = Value switch
        {
            long whole => ('l', () => writer.Write(whole)),
            double real => ('d', () => writer.Write(real)),
            bool truth => ('b', () => writer.Write(truth)),
            string text => ('s', () => writer.Write(text)),
            Setting[] items => ('a', () => writer.WriteList(items, item => item.Write(writer))),
            _ => ('t', (Action)(() => writer.WriteList(Table, entry =>
                        {
                            writer.Write(entry.Key);
                            entry.Value.Write(writer);
                        }))),
        };
        writer.Write(tag);
        write();
    }

    public Setting Require(string key, string example) =>
        this[key] ?? throw Origin.Mistake($"'{key}' is missing.", $"Add it, as in {example}.");

    public void AllowOnly(params string[] keys)
    {
        if (Table.Keys.Except(keys).FirstOrDefault() is { } unknown)
        {
            throw Table[unknown].Origin.Mistake($"'{unknown}' is not a key here.", Spelling.Suggest(unknown, keys, "keys"));
        }
    }

    /// <summary>Every plain value under its full key, with the order of each table's keys where order decides the draws.</summary>
    public IEnumerable<KeyValuePair<string, string>> Flatten() =>
        Value switch
        {
            OrderedDictionary<string, Setting> table => table
                .Values.SelectMany(setting => setting.Flatten())
                .Concat(
                    Origin.Key == "conditions" || Origin.Key == "truth" || Origin.Key.EndsWith(".variables", StringComparison.Ordinal)
                        ? [new($"the order of {Origin.Key}", string.Join(", ", table.Keys))]
                        : []
                ),
            Setting[] items when Origin.Key is "population" or "sampling" => items.SelectMany(item => item.Flatten()),
            _ => [new(Origin.Key, ToString())],
        };

    public override string ToString() =>
        Value switch
        {
            bool truth => truth ? "true" : "false",
            Setting[] items => $"[{string.Join(", ", items.AsEnumerable())}]",
            OrderedDictionary<string, Setting> table => $"{{ {string.Join(", ", table.Select(entry => $"{entry.Key} = {entry.Value}"))} }}",
            _ => Convert.ToString(Value, CultureInfo.InvariantCulture)!,
        };
}
