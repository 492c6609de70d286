using System.CommandLine;
using DistBootstrap.Cli.Flags;
using DistBootstrap.Cli.Results;
using DistBootstrap.Cli.Terminal;
using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Output;
using DistBootstrap.Data.Surveys;
using DistBootstrap.Data.Tables;
using DistBootstrap.Stats;
using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Designs.Replicates;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Frames.Expressions;

namespace DistBootstrap.Cli.Commands;

internal static class WeightsCommand
{
    private const int SlabDoubles = 1 << 24;

    public static Command Create()
    {
        var set = new FlagSet(
            "weights",
            "Write the replicate weights that an analysis with the same design and seed uses.",
            $"distbootstrap weights {AnalysisCommands.Nhanes} \\\n  --replicates 200 --key id --to bsw.csv"
        );
        Flag to = set.Value("--to", "FILE", "A .csv, .csv.gz or .parquet file; - for standard output.");
        Flag key = set.Value("--key", "COLUMNS", "Copy only these columns and the main weight (every column).");
        Flag prefix = set.Value("--prefix", "NAME", "What the new columns' names start with (BSW).");
        Flag where = set.Value("--where", "CONDITION", "Write only these rows. The weights are formed first.");
        Flag quiet = set.Switch("--quiet", "Do not say what was written.");
        Flag threads = set.Value("--threads", "N", "Threads to read with (all cores).");
        (GeneratedFlags designFlags, DataFlags data) = (new GeneratedFlags(set), new DataFlags(set));
        return set.Runs(line =>
        {
            (string path, DesignRequest design, string[] keys) = (to.Required(line, "bsw.csv"), designFlags.Read(line), key.List(line));
            design.Check();
            Syntax? domain = where.Text(line) is { } text ? Parser.Parse(text, "--where") : null;
            SurveyRequest request = data.Read(line, (int)(threads.Whole(line, 1, 4096) ?? 0));
            AtomicFile.RefuseOverwriting("--to", path, request.Path);
            LoadedSurvey loaded = SurveyReader.Read(
                request with
                {
                    Key = keys,
                    Columns = [.. SurveyRequest.ColumnsOf(design), .. (domain?.Names() ?? []).Select(name => (name, ColumnRole.Variable))],
                    EveryColumn = keys.Length == 0,
                }
            );
            loaded.Notes.ForEach(StandardError.Note);
            (Frame frame, List<string> warnings) = (loaded.Survey.Frame, []);
            int[] rows = Analysis.Domain(frame, domain);
            var sample = Sample.Of(loaded.Survey, design, rows, warnings);
            Frame copied = frame with
            {
                Columns =
                [
                    .. frame.Columns.Where(column => keys.Length == 0 || keys.Contains(column.Name) || column.Name == design.Weight),
                ],
            };
            string stem = prefix.Text(line) ?? "BSW";
            if (
                copied.Columns.FirstOrDefault(column =>
                    NumberedNames.Split(column.Name)?.Prefix.Equals(stem, StringComparison.OrdinalIgnoreCase) is true
                ) is
                { } taken
            )
            {
                throw new InputException(
                    $"{request.Path} already has a column {taken.Name}. Name the new weights with --prefix, or copy fewer columns with --key."
                );
            }

            FrameWriter.Write(path, Slabs(copied, rows, sample, stem));
            warnings.ForEach(StandardError.Warning);
            if (!quiet.IsOn(line))
            {
                StandardError.Say(
                    $"Wrote {AnalysisOutputs.Describe(sample.Replication, new AnalysisRequest("weights"))} to {path}. "
                        + Words.Plain($"Use them with --replicate-weights '{stem}*' --df {sample.Replication.Df}.")
                );
            }
        });
    }

    // A file runs by rows and the generator by replicates, so each slab of rows draws every replicate again.
    private static IEnumerable<Frame> Slabs(Frame frame, int[] rows, Sample sample, string stem)
    {
        const int Panel = ReplicateMatrix.PanelWidth;
        Replication replication = sample.Replication;
        var factors = new double[replication.Source.Count * Panel];
        int slabRows = Math.Max(1, SlabDoubles / replication.Count);
        for (int first = 0; first < rows.Length; first += slabRows)
        {
            int count = Math.Min(slabRows, rows.Length - first);
            List<Column> columns = [.. frame.Take(rows[first..(first + count)]).Columns];
            for (int replicate = 0; replicate < replication.Count; replicate++)
            {
                if (replicate % Panel == 0)
                {
                    replication.Source.Fill(replicate / Panel, factors);
                }

                var weights = new double[count];
                for (int row = 0; row < count; row++)
                {
                    weights[row] = sample.Multipliers[first + row] * factors[(sample.Sources[first + row] * Panel) + (replicate % Panel)];
                }

                columns.Add(Column.OfNumbers(stem + (replicate + 1), weights));
            }

            yield return new Frame(count, columns);
        }
    }
}
