using System.Diagnostics;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Studies.Custom;

namespace DistBootstrap.Stats.Studies;

/// <summary>The first call of a study's own code under one condition, which shows what it returns before any work starts.</summary>
/// <param name="Sample">The first that it did not fail on, or else the last that was tried.</param>
/// <param name="Seconds">What that sample took.</param>
/// <param name="Found">What analyse gave, if it gave anything.</param>
/// <param name="Failure">Null unless every try failed.</param>
internal sealed record CodeTrial(int Sample, double Seconds, Findings? Found, string? Failure)
{
    /// <summary>A crash or a time-out is slow, so fewer of those are sat through than errors.</summary>
    private const int SlowFailures = 3;

    /// <summary>Refuses code that the study would leave idle, or that leaves it nothing to do.</summary>
    public static void RequireFit(Study study, Greeting greeting)
    {
        (Scenario first, CustomBlock custom) = (study.Scenarios[0], study.Custom!);
        Problem? problem = (greeting.Generator, greeting.Analyser) switch
        {
            (null, null) => new(
                $"{custom.File} defines neither analyse nor generate.",
                "Define analyse(sample, condition), generate(condition), or both."
            ),
            (not null, _) when first.Sampling is not null => new(
                $"{custom.File} defines generate, and the study has a [[population]].",
                "Remove one."
            ),
            (null, _) when first.Sampling is null => new(
                $"nothing gives the samples, since {custom.File} does not define generate.",
                "Define it, or add a [[population]] block."
            ),
            (_, null) when first.Analysis is null => new(
                $"nothing analyses the samples, since {custom.File} does not define analyse.",
                "Define it, or add an [analysis] block."
            ),
            _ => null,
        };
        if (problem is not null)
        {
            throw custom.Origin.Place(new InputException(problem));
        }
    }

    public static CodeTrial Of(Scenario scenario, SampleRunner samples)
    {
        for (int sample = 0, slow = 0; ; sample++)
        {
            long started = Stopwatch.GetTimestamp();
            (Findings? found, Incident? incident) = Try(scenario, samples, sample);
            slow += incident?.Kind is IncidentKind.Crash or IncidentKind.Timeout ? 1 : 0;
            if (incident is not { IsFailure: true } || sample + 1 == SampleRunner.SamplesChecked || slow == SlowFailures)
            {
                string? failure = incident is { IsFailure: true } ? incident.Message : null;
                return new CodeTrial(sample, Stopwatch.GetElapsedTime(started).TotalSeconds, found, failure);
            }
        }
    }

    /// <summary>Each condition's names. One whose first samples all failed takes those of all the others.</summary>
    public static CustomNames[] Names(Study study, CodeTrial[] trials)
    {
        CustomBlock custom = study.Custom!;
        if (trials.All(trial => trial.Failure is not null))
        {
            string tried = Words.Count(trials[0].Sample + 1, "sample") + (trials.Length > 1 ? " of every condition" : "");
            throw new InputException(
                $"{custom.File} failed on the first {tried}: {trials[0].Failure!.TrimEnd('.')}.",
                $"See one with {Study.ReplayOption} 1:{trials[0].Sample + 1}."
            );
        }

        CustomNames all = trials.Aggregate(CustomNames.None, (names, trial) => names.Union(trial.Found?.Names ?? CustomNames.None));
        return [.. trials.Zip(study.Scenarios, (trial, scenario) => custom.Declared(scenario.Condition).Union(trial.Found?.Names ?? all))];
    }

    /// <summary>Whether the same sample gives the same answer again, as it will not if the code keeps anything between calls.</summary>
    public bool Repeats(Scenario scenario, IInterpreter code) =>
        Try(scenario, new SampleRunner(code), Sample).Value is not { } again
        || Found is null
        || (again.P.SequenceEqual(Found.P) && again.Estimate.SequenceEqual(Found.Estimate) && again.Se.SequenceEqual(Found.Se));

    private static Reply<Findings> Try(Scenario scenario, SampleRunner samples, int sample)
    {
        try
        {
            (Survey? survey, Incident? incident) = samples.Draw(scenario, sample, CancellationToken.None);
            return samples.Ask(scenario, sample, survey, CancellationToken.None) ?? new(null, incident);
        }
        catch (InputException unlucky) when (unlucky.Problem.Fault != SampleFault.None)
        {
            return new(null, new Incident(IncidentKind.Error, unlucky.Problem.Fault.Describe()));
        }
    }
}
