using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Inference.Results;
using DistBootstrap.Stats.Numerics.Distributions;

namespace DistBootstrap.Stats.Inference.Tests;

/// <summary>Collects one hypothesis's p-values: those that were asked for, with a warning for any that cannot be had.</summary>
internal sealed class MethodList(AnalysisRequest request, string hypothesis, List<string> warnings)
{
    /// <summary>Design effects that sum to less than this are rounding, not variance.</summary>
    public const double NoVariance = 1e-10;

    public List<MethodResult> Results { get; } = [];

    public void AddChiSquared(string name, double statistic, double df) =>
        Add(name, statistic, () => new MethodResult(name, statistic, Tails.ChiSquared(statistic, df)) { Df = df });

    public void AddF(string name, double statistic, double df, double denominatorDf) =>
        Add(name, statistic, () =>
            new MethodResult(name, statistic, Tails.F(statistic, df, denominatorDf)) { Df = df, DenominatorDf = denominatorDf }
        );

    public void Add(string name, double statistic, Func<MethodResult> compute)
    {
        if (!double.IsFinite(statistic))
        {
            Omit("the statistic could not be computed", name);
        }
        else if (request.Wants(name))
        {
            Results.Add(compute());
        }
    }

    /// <summary>Adds the papers' bootstrap test and, given k, its -f form.</summary>
    /// <param name="name">The papers' method.</param>
    /// <param name="observed">T.</param>
    /// <param name="replicates">T*, or null when there is no bootstrap.</param>
    /// <param name="k">ν times the effective number of design effects.</param>
    /// <param name="leastP">A bound below which the replicates cannot be trusted.</param>
    public void AddBootstrap(string name, double observed, BootstrapDistribution? replicates, double? k, double leastP = 0)
    {
        string smoothed = name + "-f";
        if (replicates is null || !(request.Wants(name) || request.Wants(smoothed)))
        {
            return;
        }

        if (replicates.Used < 2 || (!replicates.Varies && leastP == 0))
        {
            Omit(
                replicates.Used < 2
                    ? "too few replicates could be computed"
                    : "the replicates do not vary, as when all the rows lie in one cluster",
                name,
                smoothed
            );
            return;
        }

        MethodResult Result(string method, (double P, double Mcse) found) =>
            new(method, observed, Math.Max(found.P, leastP)) { Replicates = replicates, Mcse = found.Mcse };
        Add(name, observed, () => Result(name, replicates.PValue(observed)));
        if (k is { } df)
        {
            Add(smoothed, observed, () => Result(smoothed, replicates.SmoothedPValue(observed, df)));
        }

        int total = replicates.Count;
        if (replicates.Used < total && double.IsFinite(observed))
        {
            double least = (1.0 + replicates.CountAtLeast(observed)) / (total + 1);
            double most = least + ((total - replicates.Used) / (total + 1.0));
            warnings.Add(
                Words.Plain(
                    $"{hypothesis}: had the replicates left out all fallen on one side, {name} would give p from {least:G3} to {most:G3}."
                )
            );
        }
    }

    public void Omit(string reason, params string[] names)
    {
        string[] wanted = Array.FindAll(names, request.Wants);
        if (wanted.Length > 0)
        {
            warnings.Add($"{hypothesis}: {Words.List(wanted)} {(wanted.Length == 1 ? "is" : "are")} absent because {reason}.");
        }
    }
}
