using DistBootstrap.Data;
using DistBootstrap.Data.Surveys;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Frames.Columns;

namespace DistBootstrap.Cli.Flags;

/// <summary>The data file and how to read it. A checkpoint compares files by their contents, and not by their names.</summary>
internal static class DataFlags
{
    private static readonly Option<string[]> Text = Option.Names(
        "text",
        "COLUMNS",
        "Columns that are categories though most of their values are numbers."
    );

    private static readonly Option<string?> Layout = Option.Text(
        "layout",
        "FILE",
        "The SAS INPUT statement or Stata dictionary of a fixed-width file.",
        Recording.Never
    );

    private static readonly Option<string?> Sheet = Option.Text("sheet", "NAME", "The sheet of a workbook.");

    private static readonly Option<string?> Encoding = Option.Text(
        "encoding",
        "NAME",
        "The text's encoding, such as windows-1252 or shift_jis."
    );

    private static readonly Option<string?> Delimiter = new(
        "delimiter",
        "MARK",
        "What separates fields: a punctuation mark, tab or space.",
        null,
        (_, texts) => texts[^1]
    );

    private static readonly Option<string?> DecimalMark = Option.Text("decimal", "MARK", "The decimal mark: point or comma.");

    public static FlagSet AddData(this FlagSet set, string label = "DATA") =>
        set.Positional(label, "A CSV, Stata, SPSS, SAS, Parquet, Excel or fixed-width file, plain or compressed; - for standard input.")
            .Add(RowOptions.Missing, Text, Layout, Sheet, Encoding, Delimiter, DecimalMark);

    /// <param name="line">The command line.</param>
    /// <param name="threads">To read with; 0 for every core.</param>
    public static SurveyRequest Read(Line line, int threads)
    {
        var options = new ReadOptions
        {
            Layout = line.Get(Layout),
            Sheet = line.Get(Sheet),
            Encoding = line.Get(Encoding),
            Delimiter = line.Get(Delimiter),
            Decimal = line.Get(DecimalMark),
            Threads = threads > 0 ? threads : Environment.ProcessorCount,
        };
        return new SurveyRequest(line.Path, options) { Missing = line.Get(RowOptions.Missing), Text = line.Get(Text) };
    }
}
