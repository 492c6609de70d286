using System.Globalization;
using System.Runtime.CompilerServices;

namespace DistBootstrap.Stats;

/// <summary>
/// How one way in spells an option: as a flag, a study's key or a library's property. Null for one that it does not offer.
/// </summary>
internal delegate string? Dialect(Option option);

/// <summary>Words for a user, written as an interpolated string. Numbers ignore the culture, and options wait for a dialect.</summary>
[InterpolatedStringHandler]
internal sealed class Phrase
{
    private readonly List<object> parts;
    private bool isOptional;

    public Phrase(int literalLength, int formattedCount) => parts = new(literalLength > 0 ? (2 * formattedCount) + 1 : formattedCount);

    /// <summary>The command line's dialect, which is also that of a message that nobody has translated.</summary>
    public static Dialect Flags { get; } = option => "--" + option.Name;

    public IEnumerable<Option> Options => parts.SelectMany(part => part is Option option ? [option] : (part as Phrase)?.Options ?? []);

    public static implicit operator Phrase(string text) => Of($"{text}");

    /// <summary>For a branch of a conditional, where the compiler would otherwise make a string.</summary>
    public static Phrase Of(Phrase phrase) => phrase;

    /// <summary>A clause that is left out for a user who does not have its options.</summary>
    public static Phrase IfOffered(Phrase clause)
    {
        clause.isOptional = true;
        return clause;
    }

    public void AppendLiteral(string text) => parts.Add(text);

    public void AppendFormatted(object? value, string? format = null) =>
        parts.Add(
            value switch
            {
                Option or Phrase => value,
                IFormattable number => number.ToString(format, CultureInfo.InvariantCulture),
                _ => value?.ToString() ?? "",
            }
        );

    public string In(Dialect dialect)
    {
        string Spell(object part) =>
            part switch
            {
                Option option => dialect(option) ?? option.Name,
                Phrase clause => clause.In(dialect),
                _ => (string)part,
            };

        return isOptional && Options.Any(option => dialect(option) is null) ? "" : string.Concat(parts.Select(Spell));
    }

    public override string ToString() => In(Flags);
}
