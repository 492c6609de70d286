namespace DistBootstrap.Cli.Presentation;

/// <summary>A piece of output. The terminal and the HTML report lay out the same blocks, and each escapes their text its own way.</summary>
internal abstract record Block;

internal sealed record Heading(string Text, int Level = 2) : Block;

internal sealed record Paragraph(string Text, Emphasis Emphasis = Emphasis.None) : Block;

/// <summary>Labelled lines.</summary>
internal sealed record Facts(IReadOnlyList<(string Label, string Text)> Lines) : Block;

/// <param name="Header">A line break in one splits it over two lines.</param>
/// <param name="Alignment">An l or an r for each column.</param>
/// <param name="Rows">The cells.</param>
internal sealed record Grid(string[] Header, string Alignment, IReadOnlyList<string[]> Rows) : Block
{
    public Func<int, Emphasis> EmphasisOf { get; init; } = _ => Emphasis.None;
}

/// <summary>Plots side by side, with one caption and one key. Only the HTML report has them.</summary>
internal sealed record Figures(IReadOnlyList<(string Title, string Svg)> Plots, string Caption) : Block
{
    /// <summary>Each line's name and a drawing of it.</summary>
    public IReadOnlyList<(string Name, string Svg)> Key { get; init; } = [];
}

internal enum Emphasis
{
    None,
    Strong,
    Faint,
    Warning,
    Code,
}
