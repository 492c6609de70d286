namespace DistBootstrap.Data.Layouts;

/// <summary>One statement of a layout, with its comments blanked and its line breaks kept.</summary>
internal sealed record Statement(string File, int Line, string Text);

/// <summary>Where each variable lies in a record, and what the layout's other statements say of it.</summary>
internal sealed class Layout
{
    private readonly List<Field> fields = [];
    private readonly Dictionary<string, int> exact = [];
    private readonly Dictionary<string, int> inAnyCase = new(StringComparer.OrdinalIgnoreCase);

    public IReadOnlyList<Field> Fields => fields;

    public int FirstLine { get; set; } = 1;

    public int LinesPerRecord { get; set; } = 1;

    /// <summary>Each set's labels, by their codes as written.</summary>
    public Dictionary<string, Dictionary<string, string>> LabelSets { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Statements that may change the data, and that were not applied.</summary>
    public List<Statement> Skipped { get; } = [];

    /// <summary>The files named, and those that they include.</summary>
    public List<string> Files { get; } = [];

    public void Add(Field field)
    {
        exact[field.Name] = inAnyCase[field.Name] = fields.Count;
        fields.Add(field);
    }

    /// <summary>−1 if there is no such variable.</summary>
    public int IndexOf(string name) => exact.TryGetValue(name, out int index) || inAnyCase.TryGetValue(name, out index) ? index : -1;

    public Field? Find(string name) => IndexOf(name) is >= 0 and var index ? fields[index] : null;

    public Dictionary<string, string> LabelSet(string name) =>
        LabelSets.TryGetValue(name, out Dictionary<string, string>? labels) ? labels : LabelSets[name] = [];
}
