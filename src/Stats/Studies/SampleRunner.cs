using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Inference.Jobs;
using DistBootstrap.Stats.Studies.Custom;
using DistBootstrap.Stats.Studies.Populations;

namespace DistBootstrap.Stats.Studies;

/// <summary>Draws and analyses samples on one thread.</summary>
/// <param name="code">The study's own, if it has any.</param>
internal sealed class SampleRunner(IInterpreter? code = null)
{
    /// <summary>A rare level can be absent from a sample, so a check looks for a coefficient in several.</summary>
    public const int SamplesChecked = 20;

    private readonly Arena arena = new();

    /// <summary>The checks before a run all look at one sample, which should cost one call.</summary>
    private (CodeCall Call, Reply<Frame> Reply)? lastGenerated;

    /// <summary>Computes one sample's result. Bad luck is recorded in it, and a mistake in the file is thrown.</summary>
    /// <param name="scenario">The condition.</param>
    /// <param name="sample">From zero.</param>
    /// <param name="replicate">Gets the results of the sample's replicate job, here or from a cluster.</param>
    /// <param name="result">At least as wide as the scenario's layout.</param>
    /// <param name="cancellation">Stops the study's own code.</param>
    public void Run(
        Scenario scenario,
        long sample,
        Func<ReplicateJob, double[]> replicate,
        Span<double> result,
        CancellationToken cancellation
    )
    {
        result.Fill(double.NaN);
        result[SampleLayout.FaultAt] = (int)SampleFault.None;
        try
        {
            (Survey? survey, Incident? incident) = Draw(scenario, sample, cancellation);
            if (scenario.Layout.Custom is { } columns)
            {
                Reply<Findings>? reply = Ask(scenario, sample, survey, cancellation);
                columns.Record(reply?.Value, Incident.Join(incident, reply?.Incident), result);
            }

            if (survey is not null && scenario.Prepare(survey) is { } prepared)
            {
                scenario.Layout.Record(prepared.Finish(replicate(prepared.Job)), result);
            }
        }
        catch (InputException unlucky) when (unlucky.Problem.Fault != SampleFault.None)
        {
            result[SampleLayout.FaultAt] = (int)unlucky.Problem.Fault;
        }
    }

    /// <summary>One sample, which lasts until the next. It is null if the study's own code failed to generate it.</summary>
    public Reply<Survey> Draw(Scenario scenario, long sample, CancellationToken cancellation)
    {
        if (scenario.Sampling is not null)
        {
            return new(scenario.DrawSurvey(sample, arena, everyColumn: scenario.Layout.Custom is not null), null);
        }

        arena.Reset();
        CodeCall call = scenario.CallToGenerate(sample);
        if (lastGenerated?.Call != call)
        {
            lastGenerated = (call, code!.Generate(call, cancellation));
        }

        (Frame? frame, Incident? incident) = lastGenerated!.Value.Reply;
        return new(frame is null ? null : scenario.Adopt(sample, frame), incident);
    }

    /// <summary>What the study's own code makes of a sample. Null if there is no sample, or the code only generates.</summary>
    public Reply<Findings>? Ask(Scenario scenario, long sample, Survey? survey, CancellationToken cancellation)
    {
        if (survey is null || code?.Greeting.Analyser is null)
        {
            return null;
        }

        (Frame frame, CodeCall call) = scenario.CallToAnalyse(sample, survey);
        return code.Analyse(frame, call, cancellation);
    }

    /// <summary>Computes a sample's replicates on this thread, in memory that lasts until the next sample.</summary>
    public double[] ReplicateHere(ReplicateJob job, CancellationToken cancellation)
    {
        int length = (int)job.Units * job.Width;
        double[] values = arena.Doubles.Take(length);
        job.RunHere(values.AsSpan(0, length), cancellation);
        return values;
    }

    /// <summary>Prepares a sample that does not fail, if one of the first few is such, to find the file's mistakes early.</summary>
    /// <param name="scenario">The condition.</param>
    /// <param name="first">The sample to start from.</param>
    /// <param name="custom">The estimates of the study's own code.</param>
    public void Check(Scenario scenario, int first, string[] custom)
    {
        List<TrueValue> unseen = [.. scenario.Truths.Where(truth => !custom.Contains(truth.Coefficient))];
        string[]? names = scenario.Analysis is null ? [] : null;
        for (int sample = first; scenario.Analysis is not null && sample < SamplesChecked && (names is null || unseen.Count > 0); sample++)
        {
            try
            {
                Survey? survey = Draw(scenario, sample, CancellationToken.None).Value;
                names = survey is null ? names : scenario.Prepare(survey)!.CoefficientNames;
                unseen.RemoveAll(truth => names?.Contains(truth.Coefficient) is true);
            }
            catch (InputException unlucky) when (unlucky.Problem.Fault != SampleFault.None)
            {
                // The run will count it.
            }
        }

        if (names is not null && unseen is [var (coefficient, _, origin), ..])
        {
            throw origin.Mistake(
                $"'{coefficient}' is not a coefficient of the analysis.",
                Spelling.Suggest(coefficient, [.. names, .. custom], "coefficients")
            );
        }
    }

    public void Check(Scenario scenario) => Check(scenario, 0, []);
}
