using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Inference.Jobs;
using DistBootstrap.Stats.Studies.Populations;

namespace DistBootstrap.Stats.Studies;

/// <summary>Draws and analyses samples on one thread.</summary>
internal sealed class SampleRunner
{
    /// <summary>A rare level can be absent from a sample, so a check looks for a coefficient in several.</summary>
    private const int SamplesChecked = 20;

    private readonly Arena arena = new();

    /// <summary>Computes one sample's result. Bad luck is recorded in it, and a mistake in the file is thrown.</summary>
    /// <param name="scenario">The condition.</param>
    /// <param name="sample">From zero.</param>
    /// <param name="replicate">Gets the results of the sample's replicate job, here or from a cluster.</param>
    /// <param name="result">At least as wide as the scenario's layout.</param>
    public void Run(Scenario scenario, long sample, Func<ReplicateJob, double[]> replicate, Span<double> result)
    {
        result.Fill(double.NaN);
        try
        {
            PreparedAnalysis prepared = Prepare(scenario, sample);
            scenario.Layout.Record(prepared.Finish(replicate(prepared.Job)), result);
        }
        catch (InputException unlucky) when (unlucky.Problem.Fault != SampleFault.None)
        {
            result[SampleLayout.FaultAt] = (int)unlucky.Problem.Fault;
        }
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
    public void Check(Scenario scenario)
    {
        List<TrueValue> unseen = [.. scenario.Truths];
        string[]? names = null;
        for (int sample = 0; sample < SamplesChecked && (names is null || unseen.Count > 0); sample++)
        {
            try
            {
                names = Prepare(scenario, sample).CoefficientNames;
                unseen.RemoveAll(truth => names.Contains(truth.Coefficient));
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
                Spelling.Suggest(coefficient, names, "coefficients")
            );
        }
    }

    private PreparedAnalysis Prepare(Scenario scenario, long sample)
    {
        Survey survey = scenario.Present(sample, arena);
        return scenario.Block.Blame(() => scenario.Analysis.Prepare(survey));
    }
}
