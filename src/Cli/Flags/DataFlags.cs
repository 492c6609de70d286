using DistBootstrap.Cli.Terminal;
using DistBootstrap.Data;
using DistBootstrap.Data.Surveys;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Frames.Columns;

namespace DistBootstrap.Cli.Flags;

/// <summary>The data files and how to read them. A checkpoint compares files by their contents, and not by their names.</summary>
internal static class DataFlags
{
    /// <summary>Not among <see cref="AddData"/>'s, since the weights command has its own, which also says what to copy.</summary>
    public static readonly Option<string[]> Key = Option.Names(
        "key",
        "COLUMNS",
        "The columns that join the files; mine=theirs where their names differ."
    );

    private static readonly Option<string[]> Merge = Files("merge", "A file whose columns are added to the data's rows, matched on --key.");

    private static readonly Option<string[]> MergeKey = new(
        "merge-key",
        "COLUMNS",
        "In place of --key: one key for every merged file, or one for each in turn.",
        [],
        (_, texts) => texts
    )
    {
        Repeats = true,
    };

    private static readonly Option<string[]> Stack = Files("stack", "A file whose rows are appended, by column name.");

    private static readonly Option<string[]> Text = Option.Names(
        "text",
        "COLUMNS",
        "Columns that are text, and so categories, though they hold numbers or dates."
    );

    private static readonly Option<string[]> Layout = Files(
        "layout",
        "The SAS, SPSS or Stata layout of a fixed-width file; DATA=FILE for a merged or stacked one."
    );

    private static readonly Option<string?> Sheet = Option.Text("sheet", "NAME", "The sheet of a workbook.");

    private static readonly Option<string[]> Member = new(
        "member",
        "NAME",
        "The data set of a SAS transport file that holds several; DATA=NAME for a further file.",
        [],
        (_, texts) => texts
    )
    {
        Repeats = true,
    };

    private static readonly Option<string[]> Catalog = Files("catalog", "A SAS catalog (.sas7bcat) with the value labels of a SAS file.");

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
            .Add(Merge, MergeKey, Stack, RowOptions.Missing, Text, Layout, Sheet, Member, Catalog, Encoding, Delimiter, DecimalMark);

    public static Option<string[]> Files(string name, Phrase help) =>
        new(name, "FILE", help, [], (option, texts) => Array.ConvertAll(texts, text => OptionText.Last(option, [text])))
        {
            Repeats = true,
            Recording = Recording.Never,
        };

    /// <summary>Whether a merge will use <see cref="Key"/>.</summary>
    public static bool MergesOnKey(Line line) => line.Has(Merge) && !line.Has(MergeKey);

    /// <param name="line">The command line.</param>
    /// <param name="threads">To read with; 0 for every core.</param>
    public static SurveyRequest Read(Line line, int threads)
    {
        string[] others = [.. line.Get(Merge), .. line.Get(Stack)];
        ILookup<string?, string> layouts = line.Get(Layout)
            .ToLookup(text => Array.Find(others, path => text.StartsWith(path + "=", StringComparison.Ordinal)));
        PartFile Part(string path) => new(path) { Layouts = [.. layouts[path].Select(text => text[(path.Length + 1)..])] };
        var options = new ReadOptions
        {
            Layouts = [.. layouts[null]],
            Sheet = line.Get(Sheet),
            Members = line.Get(Member),
            Catalogs = line.Get(Catalog),
            Encoding = line.Get(Encoding),
            Delimiter = line.Get(Delimiter),
            Decimal = line.Get(DecimalMark),
            Threads = threads > 0 ? threads : Environment.ProcessorCount,
        };

        // A command may look at its files twice.
        HashSet<string> warned = [];
        return new SurveyRequest(line.Path, options)
        {
            Missing = line.Get(RowOptions.Missing),
            Text = line.Get(Text),
            Key = line.Get(Key),
            Stacked = Array.ConvertAll(line.Get(Stack), Part),
            Merged = [.. line.Get(Merge).Zip(MergeKeys(line), (path, key) => Part(path) with { Key = key })],
            OnWarning = text =>
            {
                if (warned.Add(text))
                {
                    StandardError.Warning(text);
                }
            },
        };
    }

    private static IEnumerable<string[]?> MergeKeys(Line line)
    {
        string[][] keys = Array.ConvertAll(line.Get(MergeKey), text => OptionText.Names(MergeKey, [text]));
        int files = line.Get(Merge).Length;
        line.Forbid([MergeKey], files == 0, $"goes with {Merge}.", "Add that, or remove it.");
        line.Forbid(
            [MergeKey],
            keys.Length != 1 && keys.Length != files,
            $"is given {keys.Length} times, for {Words.Count(files, "merged file")}.",
            "Give it once for all of them, or once for each."
        );
        return keys.Length > 1 ? keys : Enumerable.Repeat(keys.FirstOrDefault(), files);
    }
}
