using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Files;
using DistBootstrap.Data.Formats;
using DistBootstrap.Data.Tables;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Frames.Columns;

namespace DistBootstrap.Data.Surveys;

/// <summary>Files in, columns out. Every command reads its data through here.</summary>
internal static class SurveyReader
{
    public static LoadedSurvey Read(SurveyRequest request)
    {
        IEnumerable<(string, ColumnRole)> keys = request.Key.Select(name => (name, ColumnRole.Identifier));
        if (request.ReplicateFile is not { } replicateFile)
        {
            return ReadOne(request with { Columns = [.. keys, .. request.Columns] }, mayLack: []);
        }

        if (request.Path == "-" && replicateFile == "-")
        {
            throw new InputException("Only one file can come from standard input.", "Name the other.");
        }

        // Agencies often keep the main weight beside the replicates and nowhere else.
        string[] weight = request.MainWeight is null ? [] : [request.MainWeight];
        LoadedSurvey data = ReadOne(request with { Columns = [.. keys, .. request.Columns], ReplicateWeights = null }, weight);
        bool dataLackWeight = weight.Length > 0 && data.Survey.Frame.Find(weight[0]) is null;
        var second = new SurveyRequest(
            replicateFile,
            new ReadOptions
            {
                Layout = request.ReplicateLayout,
                Threads = request.Options.Threads,
                Encoding = request.Options.Encoding,
                Decimal = request.Options.Decimal,
            }
        )
        {
            Columns = [.. keys, .. weight.Where(_ => dataLackWeight).Select(name => (name, ColumnRole.Number))],
            MainWeight = request.MainWeight,
            ReplicateWeights = request.ReplicateWeights,
        };
        LoadedSurvey replicates = ReadOne(second, weight);
        Frame frame = data.Survey.Frame;
        Frame replicateFrame = replicates.Survey.Frame;
        data.Notes.AddRange(replicates.Notes);
        data.Files.AddRange(replicates.Files);
        int[] rows = KeyJoin.Match(frame, replicateFrame, request.Key, replicateFile, data.Notes);
        if (dataLackWeight && replicateFrame.Find(weight[0]) is { } column)
        {
            frame = frame with
            {
                Columns =
                [
                    .. frame.Columns,
                    Column.OfNumbers(column.Name, Array.ConvertAll(rows, row => row < 0 ? 0 : column.Values[row])),
                ],
            };
            data.Notes.Add($"The weight {column.Name} was read from {replicateFile}.");
        }
        else if (dataLackWeight)
        {
            throw new InputException(
                $"Neither {request.Path} nor {replicateFile} has a column '{weight[0]}'.",
                Spelling.Suggest(weight[0], [.. data.Names, .. replicates.Names], "columns")
            );
        }

        SuppliedWeights supplied = replicates.Survey.Supplied! with
        {
            MatrixRows = rows,
            ExplainUnmatched = row => KeyJoin.Unmatched(frame, row, request.Key, replicateFile),
        };
        return data with { Survey = new Survey(frame, supplied) };
    }

    private static LoadedSurvey ReadOne(SurveyRequest request, string[] mayLack)
    {
        List<string> notes = [];
        using var file = new InputFile(request.Path);
        using TableFile table = TableFormats.Open(file, request.Options, [.. request.Columns.Select(c => c.Name).Distinct()], notes);
        var names = new ColumnNames(file.Name, table.Names);
        List<WantedColumn> wanted = Resolve(request, names, mayLack, notes);
        ILookup<int, string> missing = request
            .MissingCodes()
            .SelectMany(rule => rule.Codes.Select(code => (Index: names.IndexOf(rule.Column), Code: code)))
            .ToLookup(entry => entry.Index, entry => entry.Code);
        int[] columns = [.. wanted.Select(column => column.Index).Distinct()];
        int[] replicates = request.ReplicateWeights is null
            ? []
            : Array.ConvertAll(ReplicateColumns.Select(request.ReplicateWeights, names, request.MainWeight), names.IndexOf);
        if (columns.Intersect(replicates).Select(index => table.Names[index]).FirstOrDefault() is { } both)
        {
            throw new InputException(
                $"--replicate-weights {request.ReplicateWeights} includes {both}, which the analysis uses as a variable.",
                "Give a range such as BSW1-BSW500."
            );
        }

        RawTable raw = table.Read(columns, replicates);
        if (raw.Rows == 0)
        {
            throw new InputException($"{file.Name} has column names but no rows.", "Check the export that made it.");
        }

        var typing = new ColumnTyping(raw.Style, raw.Place, notes);
        ILookup<int, WantedColumn> uses = wanted.ToLookup(column => column.Index);
        Dictionary<int, Column> settled = columns
            .Index()
            .ToDictionary(
                entry => entry.Item,
                entry =>
                    typing.Settle(
                        uses[entry.Item].First().Name,
                        raw.Columns[entry.Index],
                        uses[entry.Item].Max(use => use.Role),
                        [.. missing[entry.Item]]
                    )
            );
        var frame = new Frame(
            raw.Rows,
            [
                .. wanted
                    .DistinctBy(column => (column.Name, column.Index))
                    .Select(column => settled[column.Index] with { Name = column.Name }),
            ],
            raw.Place
        );
        SuppliedWeights? supplied = raw.Weights is null
            ? null
            : new SuppliedWeights(raw.Weights, Array.ConvertAll(replicates, index => table.Names[index]), raw.Place);
        (string, Func<string>)[] layout = request.Options.Layout is { } card ? [(card, () => InputFile.Sha256(card))] : [];
        return new LoadedSurvey(new Survey(frame, supplied), notes, [(file.Name, file.Hasher()), .. layout], table.Format, table.Names);
    }

    private static List<WantedColumn> Resolve(SurveyRequest request, ColumnNames names, string[] mayLack, List<string> notes)
    {
        HashSet<int> text = [.. request.Text.Select(names.IndexOf)];
        List<WantedColumn> wanted =
        [
            .. request
                .Columns.Where(column => names.Has(column.Name) || !mayLack.Contains(column.Name))
                .Select(column => new WantedColumn(column.Name, names.IndexOf(column.Name), column.Role))
                .Select(column =>
                    text.Contains(column.Index) && column.Role != ColumnRole.Number ? column with { Role = ColumnRole.Identifier } : column
                ),
        ];
        string[] recased =
        [
            .. wanted
                .Where(column => names.All[column.Index] != column.Name)
                .Select(column => $"{names.All[column.Index]} for {column.Name}")
                .Distinct(),
        ];
        if (recased.Length > 0)
        {
            notes.Add($"{names.File}: took {Words.List(recased)}.");
        }

        if (!request.EveryColumn)
        {
            return wanted;
        }

        ILookup<int, WantedColumn> named = wanted.ToLookup(column => column.Index);
        return
        [
            .. names
                .All.Index()
                .Where(entry => entry.Item != "")
                .SelectMany(entry => named[entry.Index].DefaultIfEmpty(new WantedColumn(entry.Item, entry.Index, ColumnRole.Any))),
        ];
    }

    /// <summary>The name is as the user spelled it, and the index is the position in the file.</summary>
    private sealed record WantedColumn(string Name, int Index, ColumnRole Role);
}
