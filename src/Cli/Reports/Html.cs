using System.Net;
using DistBootstrap.Cli.Resources;
using DistBootstrap.Cli.Results;
using DistBootstrap.Cli.Terminal;
using DistBootstrap.Data.Output;
using DistBootstrap.Stats.Inference.Presentation;

namespace DistBootstrap.Cli.Reports;

/// <summary>Lays blocks out as one self-contained page. Its policy forbids scripts and requests, whatever a label holds.</summary>
internal static class Html
{
    public const string FileName = "report.html";

    public static void Write(string folder, string title, IEnumerable<Block> blocks, int? reloadSeconds = null) =>
        AtomicFile.WriteText(Path.Combine(folder, FileName), page =>
        {
            string reload = reloadSeconds is null ? "" : $"\n<meta http-equiv=\"refresh\" content=\"{reloadSeconds}\">";
            page.WriteLine(
                $"""
                <!doctype html>
                <html lang="en">
                <head>
                <meta charset="utf-8">{reload}
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
                <link rel="icon" href="data:,">
                <title>{Escape(title)}</title>
                <style>
                {Bundled.Text("report.css")}</style>
                </head>
                <body>
                """
            );
            foreach (Block block in blocks)
            {
                page.WriteLine(Render(block));
            }

            page.WriteLine("</body>\n</html>");
        });

    public static IEnumerable<Block> Reproduction(RunOutput run, long? seed) =>
        [
            new Heading("To reproduce this"),
            new Paragraph(run.CommandLine, Emphasis.Code),
            new Facts([
                ("Version", $"DistBootstrap {run.Version}"),
                .. seed is null ? Array.Empty<(string, string)>() : [("Seed", $"{seed}")],
                .. (run.Inputs ?? []).Select(input => ("Input", $"{input.File}, SHA-256 {input.Sha256}")),
                .. run.Interpreter is null ? Array.Empty<(string, string)>() : [("Interpreter", run.Interpreter)],
                .. (run.Warnings ?? []).Select(warning => ("Warning", warning)),
                .. run.Notes.Select(note => ("Assumed", note)),
            ]),
        ];

    private static string Escape(string text) => WebUtility.HtmlEncode(StandardError.Printable(text));

    private static string ClassOf(Emphasis emphasis) =>
        emphasis == Emphasis.None ? "" : $" class=\"{emphasis.ToString().ToLowerInvariant()}\"";

    private static string Render(Block block) =>
        block switch
        {
            Heading heading => $"<h{heading.Level}>{Escape(heading.Text)}</h{heading.Level}>",
            Paragraph paragraph => $"<p{ClassOf(paragraph.Emphasis)}>{Escape(paragraph.Text)}</p>",
            Facts facts =>
                $"<dl>{string.Concat(facts.Lines.Select(line => $"<dt>{Escape(line.Label)}</dt><dd>{Escape(line.Text)}</dd>"))}</dl>",
            Grid grid => Render(grid),
            Figures figures => Render(figures),
            _ => throw new ArgumentOutOfRangeException(nameof(block)),
        };

    private static string Render(Figures figures)
    {
        static string Plot((string Title, string Svg) plot) =>
            $"<div class=\"plot\" role=\"img\" aria-label=\"{Escape(plot.Title)}\"><b>{Escape(plot.Title)}</b>{plot.Svg}</div>";
        string key = string.Concat(figures.Key.Select(entry => $"<span>{entry.Svg}{Escape(entry.Name)}</span>"));
        return $"<figure><div class=\"key\">{key}</div>"
            + $"<div class=\"plots{(figures.Plots.Count < 3 ? " few" : "")}\">{string.Concat(figures.Plots.Select(Plot))}</div>"
            + $"<figcaption>{Escape(figures.Caption)}</figcaption></figure>";
    }

    private static string Render(Grid grid)
    {
        string Cells(string tag, IEnumerable<string> cells) =>
            string.Concat(cells.Select((cell, column) => $"<{tag}{(grid.Alignment[column] == 'r' ? " class=\"r\"" : "")}>{cell}</{tag}>"));
        string Row(string[] row, int index) => $"<tr{ClassOf(grid.EmphasisOf(index))}>{Cells("td", row.Select(Escape))}</tr>\n";
        string header = Cells("th", grid.Header.Select(title => string.Join("<br>", title.Split('\n').Select(Escape))));
        return $"<div class=\"scroll\"><table><thead><tr>{header}</tr></thead><tbody>\n"
            + $"{string.Concat(grid.Rows.Select(Row))}</tbody></table></div>";
    }
}
