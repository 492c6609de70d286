namespace DistBootstrap.Stats;

/// <summary>The options that were set, in that order. It never changes.</summary>
internal sealed class OptionValues
{
    private readonly Entry[] entries;

    private OptionValues(Entry[] entries) => this.entries = entries;

    public static OptionValues None { get; } = new([]);

    public IEnumerable<Option> Given => entries.Select(entry => entry.Option);

    public bool Has(Option option) => Find(option) is not null;

    public bool IsDefault(Option option) => Equals(ValueOf(option), option.Default);

    public T Get<T>(Option<T> option) => (T)ValueOf(option)!;

    /// <summary>The flags that would set these.</summary>
    public IEnumerable<string> Arguments =>
        Given.SelectMany(option =>
            option.Label is null ? [Phrase.Flags(option)!] : Texts(option).SelectMany(text => new[] { Phrase.Flags(option)!, text })
        );

    /// <summary>What a user would write for its value, or for its default if it was not set.</summary>
    public string[] Texts(Option option) => OptionText.Write(option, ValueOf(option));

    /// <summary>Null, false and an empty list leave the option unset.</summary>
    public OptionValues With<T>(Option<T> option, T value) => Set(option, value);

    public OptionValues Read(Option option, params string[] texts) => Set(option, option.Read(texts));

    public OptionValues With(OptionValues others) =>
        others.entries.Aggregate(this, (values, entry) => values.Set(entry.Option, entry.Value));

    public OptionValues Without(params Option[] options) => new(Array.FindAll(entries, entry => !options.Contains(entry.Option)));

    private object? ValueOf(Option option) => Find(option) is { } entry ? entry.Value : option.Default;

    private Entry? Find(Option option)
    {
        foreach (Entry entry in entries)
        {
            if (entry.Option == option)
            {
                return entry;
            }
        }

        return null;
    }

    private OptionValues Set(Option option, object? value) =>
        value is null or false or string[] { Length: 0 } ? Without(option) : new([.. Without(option).entries, new Entry(option, value)]);

    private sealed record Entry(Option Option, object Value);
}
