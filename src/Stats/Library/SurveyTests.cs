using System.Globalization;
using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Inference.Jobs;

namespace DistBootstrap.Stats;

/// <summary>
/// The command line's tests on arrays, with the same answers. Each uses every core, throws <see cref="InputException"/> for bad
/// input, and throws <see cref="OperationCanceledException"/> when cancelled.
/// </summary>
public static class SurveyTests
{
    /// <summary>Fits a generalised linear model and tests its coefficients.</summary>
    /// <param name="data">The columns.</param>
    /// <param name="design">The weights and the sampling.</param>
    /// <param name="formula">As in R, for instance "y ~ x + factor(region)".</param>
    /// <param name="family">"gaussian", "binomial", "poisson" or "gamma".</param>
    /// <param name="link">Null for the family's canonical one.</param>
    /// <param name="tests">Such as "x", "a + b" or "x = 0.5". Null tests every term that no other contains.</param>
    /// <param name="where">The domain, such as "age >= 18".</param>
    /// <param name="cancellation">Checked between replicates.</param>
    public static SurveyResult Glm(
        SurveyData data,
        SurveyDesign design,
        string formula,
        string family = "gaussian",
        string? link = null,
        IEnumerable<string>? tests = null,
        string? where = null,
        CancellationToken cancellation = default
    ) =>
        Run(
            data,
            design,
            new AnalysisRequest("glm")
            {
                Formula = formula,
                Family = family,
                Link = link,
                Tests = [.. tests ?? []],
                Where = where,
            },
            cancellation
        );

    /// <summary>Tests the independence of two columns' categories.</summary>
    public static SurveyResult Independence(
        SurveyData data,
        SurveyDesign design,
        string rows,
        string columns,
        string? where = null,
        CancellationToken cancellation = default
    ) => Run(data, design, new AnalysisRequest("table") { Vars = [rows, columns], Where = where }, cancellation);

    /// <summary>Tests a column's proportions against given ones, in ascending order of its categories.</summary>
    public static SurveyResult GoodnessOfFit(
        SurveyData data,
        SurveyDesign design,
        string column,
        IEnumerable<double> proportions,
        string? where = null,
        CancellationToken cancellation = default
    ) =>
        Run(
            data,
            design,
            new AnalysisRequest("table")
            {
                Vars = [column],
                Null = string.Join(',', proportions.Select(p => p.ToString(CultureInfo.InvariantCulture))),
                Where = where,
            },
            cancellation
        );

    /// <summary>Tests a hierarchical loglinear model, such as "a*c + b*c", against a larger one or the saturated one.</summary>
    public static SurveyResult Loglinear(
        SurveyData data,
        SurveyDesign design,
        string model,
        string? against = null,
        string? where = null,
        CancellationToken cancellation = default
    ) =>
        Run(
            data,
            design,
            new AnalysisRequest("loglinear")
            {
                Null = model,
                Against = against,
                Where = where,
            },
            cancellation
        );

    private static SurveyResult Run(SurveyData data, SurveyDesign design, AnalysisRequest request, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(design);
        cancellation.ThrowIfCancellationRequested();
        PreparedAnalysis prepared = Analysis.Create(request with { Design = design.Request }).Prepare(design.Attach(data.Frame));
        ReplicateJob job = prepared.Job;
        var results = new double[job.Units * job.Width];
        Parallel.For(
            0,
            (int)((job.Units + job.Grain - 1) / job.Grain),
            new ParallelOptions { CancellationToken = cancellation, MaxDegreeOfParallelism = Environment.ProcessorCount },
            job.CreateRunner,
            (grain, _, runner) =>
            {
                int first = grain * job.Grain;
                int count = (int)Math.Min(job.Grain, job.Units - first);
                runner.Run(first, count, [], results.AsSpan(first * job.Width, count * job.Width), cancellation);
                return runner;
            },
            runner => runner.Dispose()
        );
        return new SurveyResult(prepared.Finish(results));
    }
}
