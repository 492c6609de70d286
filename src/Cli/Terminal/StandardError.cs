using System.Globalization;
using System.Text;

namespace DistBootstrap.Cli.Terminal;

internal static class StandardError
{
    private static readonly Lock Gate = new();
    private static bool isDrawn;

    public static void Error(string text) => Write("error: ", text);

    public static void Warning(string text) => Write("warning: ", text);

    /// <summary>Something that was assumed about the input.</summary>
    public static void Note(string text) => Write("note: ", text);

    public static void Say(string text) => Write("", text);

    /// <summary>Draws a line that the next one replaces.</summary>
    public static void Redraw(string text)
    {
        lock (Gate)
        {
            Console.Error.Write($"\r{text}\e[K");
            isDrawn = text != "";
        }
    }

    /// <summary>Shows control characters as escapes, so that a label in a file cannot drive the terminal.</summary>
    public static string Printable(string text)
    {
        var shown = new StringBuilder(text.Length);
        foreach (char c in text)
        {
            bool reordersText = c is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
            _ = char.IsControl(c) || reordersText ? shown.Append(CultureInfo.InvariantCulture, $"\\u{(int)c:x4}") : shown.Append(c);
        }

        return shown.ToString();
    }

    private static void Write(string prefix, string text)
    {
        lock (Gate)
        {
            Console.Error.WriteLine((isDrawn ? "\r\e[K" : "") + prefix + Printable(text));
            isDrawn = false;
        }
    }
}
