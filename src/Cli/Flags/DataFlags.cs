using System.CommandLine;
using DistBootstrap.Data;
using DistBootstrap.Data.Surveys;

namespace DistBootstrap.Cli.Flags;

/// <summary>The data file and how to read it.</summary>
internal sealed class DataFlags(FlagSet set, string label = "DATA")
{
    private readonly Argument<string> path = set.Positional(
        label,
        "A CSV, Stata, SPSS, SAS, Parquet, Excel or fixed-width file, plain or compressed; - for standard input."
    );
    private readonly Flag missing = set.Repeated("--missing", "COLUMN=CODES", "Codes that mean missing, as in 'income=7,8,9'.");
    private readonly Flag text = set.Value("--text", "COLUMNS", "Columns that are categories though most of their values are numbers.");
    private readonly Flag layout = set.Value("--layout", "FILE", "The SAS INPUT statement or Stata dictionary of a fixed-width file.");
    private readonly Flag sheet = set.Value("--sheet", "NAME", "The sheet of a workbook.");
    private readonly Flag encoding = set.Value("--encoding", "NAME", "The text's encoding, such as windows-1252 or shift_jis.");
    private readonly Flag delimiter = set.Value("--delimiter", "MARK", "What separates fields: a punctuation mark, tab or space.");
    private readonly Flag decimalMark = set.Value("--decimal", "MARK", "The decimal mark: point or comma.");

    public SurveyRequest Read(ParseResult line, int threads)
    {
        var options = new ReadOptions
        {
            Layout = layout.Text(line),
            Sheet = sheet.Text(line),
            Encoding = encoding.Text(line),
            Delimiter = delimiter.Text(line),
            Decimal = decimalMark.Text(line),
            Threads = threads > 0 ? threads : Environment.ProcessorCount,
        };
        return new SurveyRequest(line.GetValue(path)!, options) { Missing = missing.All(line), Text = text.List(line) };
    }
}
