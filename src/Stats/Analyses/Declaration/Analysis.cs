using DistBootstrap.Stats.Analyses.Glm;
using DistBootstrap.Stats.Analyses.Homogeneity;
using DistBootstrap.Stats.Analyses.Loglinear;
using DistBootstrap.Stats.Analyses.Table;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Frames.Expressions;
using DistBootstrap.Stats.Inference.Jobs;
using DistBootstrap.Stats.Inference.Results;

namespace DistBootstrap.Stats.Analyses.Declaration;

/// <summary>The full-sample fit is done. Run the job anywhere, and hand its results to finish.</summary>
internal sealed record PreparedAnalysis(ReplicateJob Job, Func<double[], AnalysisResult> Finish)
{
    public string[] CoefficientNames { get; init; } = [];
}

/// <summary>A checked request, ready for any number of samples. The commands, the studies and the library all come through here.</summary>
internal abstract class Analysis
{
    public static readonly string[] Commands = ["glm", "table", "loglinear", "homogeneity"];

    private readonly Syntax? where;

    protected Analysis(AnalysisRequest request, string[] methods)
    {
        Request = request;
        request.Design.Check();
        if (request.Alpha is not (> 0 and < 1))
        {
            throw new InputException("--alpha must lie between 0 and 1. For 5% write 0.05.");
        }

        if (request.Methods?.Except(methods).FirstOrDefault() is { } unknown)
        {
            throw new InputException($"'{unknown}' is not a method of {request.Command}. {Spelling.Suggest(unknown, methods, "methods")}");
        }

        Methods = [.. (request.Methods ?? methods).Distinct()];
        where = request.Where is null ? null : Parser.Parse(request.Where, "--where");
    }

    public AnalysisRequest Request { get; }

    /// <summary>The methods that will be tried.</summary>
    public string[] Methods { get; }

    /// <summary>The columns of the model and the domain; the design names its own.</summary>
    public IEnumerable<string> Columns => ModelColumns.Concat(where?.Names() ?? []).Distinct();

    /// <summary>The columns that the request uses only as categories.</summary>
    public virtual IEnumerable<string> CategoryColumns => ModelColumns;

    /// <summary>The tests that each result will hold, known before there are data.</summary>
    public abstract IReadOnlyList<string> Hypotheses { get; }

    protected abstract IEnumerable<string> ModelColumns { get; }

    public static Analysis Create(AnalysisRequest request) =>
        request.Command switch
        {
            "glm" => new RegressionAnalysis(request),
            "table" => new TwoWayAnalysis(request),
            "loglinear" => new LoglinearAnalysis(request),
            "homogeneity" => new HomogeneityAnalysis(request),
            _ => throw new InputException(
                $"'{request.Command}' is not an analysis. {Spelling.Suggest(request.Command, Commands, "analyses")}"
            ),
        };

    public PreparedAnalysis Prepare(Survey survey)
    {
        PreparedAnalysis prepared = Prepare(survey, Domain(survey.Frame, where));
        return prepared.Job.Units * prepared.Job.Width <= Limits.ReplicateResults
            ? prepared
            : throw new InputException(
                $"{Words.Count(prepared.Job.Units, "replicate")} of {prepared.Job.Width} numbers each pass the limit of "
                    + $"{Words.Count(Limits.ReplicateResults, "stored number")}. Lower --replicates."
            );
    }

    /// <summary>The rows for which --where is true.</summary>
    public static int[] Domain(Frame frame, Syntax? where)
    {
        if (frame.Rows == 0)
        {
            throw new InputException("The data have no rows. Check the file.") { Fault = SampleFault.NoRows };
        }

        if (where is null)
        {
            return [.. Enumerable.Range(0, frame.Rows)];
        }

        Value truth = Evaluator.Numeric(where, new FrameScope(frame));
        if (
            truth.Width > 1
            || (!truth.IsLogical && Enumerable.Range(0, frame.Rows).Any(row => truth.At(row) is not (0 or 1 or double.NaN)))
        )
        {
            throw new InputException($"--where \"{where}\" is not true or false for each row. Write a comparison, such as age >= 18.");
        }

        int[] rows = [.. Enumerable.Range(0, frame.Rows).Where(row => truth.At(row) == 1)];
        return rows.Length > 0
            ? rows
            : throw new InputException($"--where \"{where}\" is true for none of the {frame.Rows} rows. Widen it, or check its values.")
            {
                Fault = SampleFault.NoRows,
            };
    }

    protected abstract PreparedAnalysis Prepare(Survey survey, int[] domain);

    /// <summary>The positions at which every column is present.</summary>
    protected static int[] CompleteRows(int rows, IReadOnlyList<Column> columns)
    {
        var incomplete = new bool[rows];
        int kept = rows;
        foreach (Column column in columns)
        {
            double[] values = column.Values;
            for (int row = 0; row < rows; row++)
            {
                if (double.IsNaN(values[row]) && !incomplete[row])
                {
                    incomplete[row] = true;
                    kept--;
                }
            }
        }

        var complete = new int[kept];
        for (int row = 0, next = 0; next < kept; row++)
        {
            complete[next] = row;
            next += incomplete[row] ? 0 : 1;
        }

        return kept > 0
            ? complete
            : throw new InputException(
                "No row has every variable: "
                    + Words.List(columns.Select(c => $"{c.Name} is missing in {c.Values.Count(double.IsNaN)}"))
                    + $" of {rows} rows. Check the variables, --where and --missing."
            )
            {
                Fault = SampleFault.NoRows,
            };
    }
}
