using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Files;
using DistBootstrap.Data.Tables;
using DistBootstrap.Stats;

namespace DistBootstrap.Data.Formats;

/// <summary>Stata, SPSS and SAS files, with their labels and their own missing values.</summary>
internal sealed unsafe class StatisticalFile : TableFile
{
    private readonly string name;
    private readonly Stream stream;
    private readonly StatisticalFormat format;
    private readonly string? encoding;
    private readonly List<Variable> variables = [];

    public StatisticalFile(InputFile file, StatisticalFormat format, ReadOptions options)
    {
        ReadStat.Require(file.Name, format.Name);
        name = file.Name;
        stream = file.Seekable();
        this.format = format;
        encoding = options.Encoding is null ? null : TextInput.Named(options.Encoding).WebName;
        Run(new ReadStatParse(stream) { OnVariable = Describe, OnValue = (_, _, _) => false });
        Names = variables.ConvertAll(variable => variable.Name);
    }

    public override string Format => format.Name;

    public override IReadOnlyList<string> Names { get; }

    public override RawTable Read(int[] columns, int[] replicates)
    {
        RawColumn[] read =
            Array.ConvertAll(columns, column => new RawColumn { Label = variables[column].Label, IsText = variables[column].IsText });
        var weights = new WeightRows(name, replicates.Length);
        var columnOf = new RawColumn?[variables.Count];
        int[] replicateOf = [.. variables.Select(_ => -1)];
        columns.Index().ToList().ForEach(entry => columnOf[entry.Item] = read[entry.Index]);
        replicates.Index().ToList().ForEach(entry => replicateOf[entry.Item] = entry.Index);
        int rows = 0;
        string file = name;
        string Place(int row) => $"{file}, row {row + 1}";
        List<(string Set, string? Text, double Number, string Label)> labels = [];
        var parse = new ReadStatParse(stream)
        {
            // The first variable is always taken, to count the rows.
            OnVariable = (variable, _) =>
                ReadStat.Index(variable) is var index && (index == 0 || columnOf[index] is not null || replicateOf[index] >= 0),
            OnLabel = (set, value, label) =>
                labels.Add(
                    (set, value.IsText ? TextOf(value) : null, value.IsText ? double.NaN : ReadStat.Number(value), CellText.Tidy(label))
                ),
            OnValue = (row, variable, value) =>
            {
                if (row == rows)
                {
                    if (rows == Limits.Rows)
                    {
                        throw TooManyRows(name);
                    }

                    weights.StartRow();
                    rows++;
                }

                int index = ReadStat.Index(variable);
                bool missing = ReadStat.IsMissing(value, variable) != 0;
                double number = missing || value.IsText ? double.NaN : ReadStat.Number(value);
                string? text = null;
                if (!missing)
                {
                    text = value.IsText ? TextOf(value) : variables[index].Calendar?.Invoke(number);
                }

                if (replicateOf[index] >= 0)
                {
                    weights.Set(replicateOf[index], text is null ? number : ReadWeight(text, index, Place(row)));
                }
                else if (text is null)
                {
                    columnOf[index]?.Add(number);
                }
                else
                {
                    columnOf[index]?.AddMarked(text);
                }

                return true;
            },
        };
        Run(parse);
        if ((parse.DeclaredRows >= 0 && rows != parse.DeclaredRows) || read.Any(column => column.Count != rows) || !EndsProperly())
        {
            throw InputFile.Damaged(name, $"it stops after {Words.Count(rows, "row")}");
        }

        foreach ((RawColumn column, int index) in read.Zip(columns))
        {
            List<(string Set, string? Text, double Number, string Label)> own = labels.FindAll(label =>
                label.Set == variables[index].LabelSet && label.Label != ""
            );
            column.ValueLabels =
                own.Count == 0
                    ? null
                    : own.Select(l => (Code: l.Text is null ? l.Number : NumberStyle.Parse(l.Text, '.') ?? double.NaN, l.Label))
                        .Where(l => !double.IsNaN(l.Code))
                        .DistinctBy(l => l.Code)
                        .ToDictionary();
            column.TextLabels =
                own.Count == 0 ? null : own.Where(l => l.Text is not null).DistinctBy(l => l.Text).ToDictionary(l => l.Text!, l => l.Label);
        }

        return new RawTable(rows, read, weights.Finish(), Place, NumberStyle.Plain);
    }

    private static string TextOf(ReadStat.Value value) => CellText.Tidy(ReadStat.Text(ReadStat.String(value)) ?? "");

    private double ReadWeight(string text, int index, string place) =>
        WeightRows.Read(text, NumberStyle.Plain, problem => CellProblem.At(place, problem), Names[index]);

    private bool Describe(nint variable, string? labelSet)
    {
        variables.Add(
            new Variable(
                CellText.Tidy(ReadStat.Text(ReadStat.Name(variable)) ?? ""),
                ReadStat.Text(ReadStat.Label(variable)),
                labelSet,
                (int)ReadStat.StorageWidth(variable),
                ReadStat.TypeClass(variable) == 0,
                format.Calendar(ReadStat.Text(ReadStat.Format(variable)) ?? "")
            )
        );
        return true;
    }

    private void Run(ReadStatParse parse)
    {
        if (parse.Run(format.Parser, encoding) is not { } complaint)
        {
            return;
        }

        bool Mentions(string words) => complaint.Contains(words, StringComparison.OrdinalIgnoreCase);
        if (Mentions("encoding") || Mentions("character set"))
        {
            throw new InputException($"{name}: {complaint}.", "Name the file's encoding with --encoding.");
        }

        throw InputFile.Damaged(name, complaint);
    }

    // ReadStat takes a Stata file that is cut among its value labels for one with fewer labels.
    private bool EndsProperly()
    {
        stream.Position = 0;
        if (format == StatisticalFormat.Stata && stream.ReadByte() == '<')
        {
            var ending = new byte[64];
            stream.Position = stream.Length - ending.Length;
            stream.ReadExactly(ending);
            return ending.AsSpan().IndexOf("</stata_dta>"u8) >= 0;
        }

        return format != StatisticalFormat.Transport || EndsOnRow();
    }

    // A transport file has no row count. It is whole if it is in cards of 80 bytes, with only blanks after the last row.
    private bool EndsOnRow()
    {
        var card = new byte[80];
        for (stream.Position = 0; stream.Length % 80 == 0 && stream.ReadAtLeast(card, 80, throwOnEndOfStream: false) == 80;)
        {
            if (card.AsSpan().StartsWith("HEADER RECORD*******OBS"u8))
            {
                long left = (stream.Length - stream.Position) % Math.Max(1, variables.Sum(variable => (long)variable.Width));
                stream.Position = stream.Length - left;
                return left < 80 && !card.AsSpan(0, stream.ReadAtLeast(card, 80, throwOnEndOfStream: false)).ContainsAnyExcept((byte)' ');
            }
        }

        return false;
    }

    private sealed record Variable(string Name, string? Label, string? LabelSet, int Width, bool IsText, Func<double, string?>? Calendar);
}
