namespace DistBootstrap.Data.FixedWidth;

/// <summary>Start counts bytes from zero. A number written without a point has <paramref name="Decimals"/> implied ones.</summary>
internal sealed record Field(string Name, int Start, int Width, int Decimals, bool IsText, string? Label);

/// <summary>Where each variable lies in a record of one line.</summary>
internal sealed record Layout(IReadOnlyList<Field> Fields, int FirstLine)
{
    public static Layout Parse(string text, string file)
    {
        var tokens = new LayoutTokens(text, file);
        Layout layout = tokens.Contains("dictionary") && tokens.Contains("{") ? StataDictionary.Parse(tokens) : SasInput.Parse(tokens);
        return layout.Fields.Count > 0 ? layout : throw tokens.Mistake("the layout names no variable");
    }
}
