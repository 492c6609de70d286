using DistBootstrap.Stats.Designs.Units;
using DistBootstrap.Stats.Inference.Methods;
using DistBootstrap.Stats.Inference.NullImposed;
using DistBootstrap.Stats.Inference.Results;
using DistBootstrap.Stats.Inference.Tests;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Analyses.Estimate;

/// <summary>Turns the sums into estimates, and tests that their domains are equal.</summary>
internal sealed class EstimateInference(Sums sums, ReplicateResults replicates, TestPlan plan, Remarks remarks)
{
    /// <summary>The most deviations that a Wald test holds.</summary>
    private const int MostHeld = 1 << 24;

    private readonly EstimateErrors errors = new(sums, replicates, plan);

    // Every test makes as many draws as the first, so that they can be adjusted together.
    private int? draws = plan.Draws;

    /// <param name="statistics">In the order of the results.</param>
    /// <param name="groups">Names the variables that make the domains; empty for none.</param>
    public Findings Conclude(List<Statistic> statistics, string groups)
    {
        if (statistics.SelectMany(statistic => statistic.Lacking).ToArray() is [_, ..] lacking)
        {
            remarks.Warn($"There is no estimate where no row has the variable and a weight, or a denominator is 0: {Words.List(lacking)}.");
        }

        TableContents[] tables =
            plan.WantsEstimates
                ? [EstimateTable.Instance.Holding([.. statistics.SelectMany(statistic => statistic.Estimate(errors))])]
                : [];
        errors.Warn(remarks);
        TestResult[] tests = groups == "" ? [] : Test([.. statistics.SelectMany(statistic => statistic.Comparisons)], groups);
        if (plan.Extras.HasFlag(Extras.Familywise))
        {
            StepDown.Adjust(tests);
        }

        return new Findings(tests, tables);
    }

    private static Phrase? Obstacle(Ratios ratios)
    {
        int[] domains = [.. Enumerable.Range(0, ratios.Coverage.Names.Length).Where(ratios.Exists)];
        long df = (domains.Length - 1L) * (ratios.Levels - (ratios.AreShares ? 1 : 0));
        return df switch
        {
            _ when domains.Length < 2 => Phrase.Of($"there is only one domain"),
            > Limits.Coefficients => Phrase.Of($"a test has at most {Limits.Coefficients:N0} degrees of freedom"),
            _ when domains.Any(domain => ratios.Below?.Totals[domain] < 0) => Phrase.Of($"a denominator is negative"),
            _ when ratios.AreShares
                && ratios.Cells.Where(cell => ratios.Value(cell) > 0).DistinctBy(cell => cell % ratios.Levels).Count() < 2 =>
                Phrase.Of($"there is only one category"),
            _ => null,
        };
    }

    // Comparisons that share their rows share the work of finding those rows' units.
    private TestResult[] Test(Comparison[] comparisons, string groups)
    {
        var results = new TestResult?[comparisons.Length];
        foreach (IGrouping<Coverage, (int Index, Comparison Item)> alike in comparisons.Index().GroupBy(one => one.Item.Ratios.Coverage))
        {
            TotalVariance variance = alike.Key.Variance(plan.Parallelism);
            foreach ((int index, Comparison comparison) in alike)
            {
                results[index] = Test(comparison, variance, groups);
            }
        }

        return [.. results.OfType<TestResult>()];
    }

    private TestResult? Test(Comparison comparison, TotalVariance variance, string groups)
    {
        var methods = new MethodList(plan, comparison.Hypothesis, remarks);
        if (Obstacle(comparison.Ratios) is { } obstacle)
        {
            methods.Warn($"the domains are not compared, because {obstacle}.");
            return null;
        }

        var contrasts = new DomainContrasts(comparison);
        ObservedScore? observed = null;
        if (plan.Has(Needs.RowScores))
        {
            var tests = new ScoreTests(variance, plan with { Draws = draws });
            NullScores scores = contrasts.Scores;
            bool areSummed = sums.IsReplicated && sums.Sample.Replication.Generated is null;
            observed = areSummed ? tests.Observe(scores, contrasts.Totals(replicates)) : tests.Observe([scores])[0];
            tests.AddMethods(methods, scores, observed);
        }

        Departure? wald = plan.Wants(Method.WaldAdjusted) || plan.Wants(Method.D1) ? AddWald(contrasts, variance.NominalDf, methods) : null;
        TestResult result = methods.Conclude($"{comparison.Subject} the same for each {groups}", contrasts.Df);
        draws ??= result.Find(Method.WildScore)?.Draws;
        return plan.IsPooled ? result with { Evidence = new Evidence(observed?.Departure, wald, comparison.Axes) } : result;
    }

    private Departure? AddWald(DomainContrasts contrasts, double designDf, MethodList methods)
    {
        (Ratios ratios, int q) = (contrasts.Ratios, contrasts.Df);
        int[] cells = [.. ratios.Cells];
        if (q > designDf || (long)cells.Length * errors.Length > MostHeld)
        {
            methods.Omit(
                q > designDf ? $"the test has {q} degrees of freedom and the design only {designDf}" : "the hypothesis is too large for it",
                Method.WaldAdjusted
            );
            return null;
        }

        // The contrasts take totals, so each ratio is weighed by its denominator, which is held fixed.
        Dictionary<int, double[]> deviations = cells.Zip(errors.Deviations(ratios, cells)).ToDictionary();
        double[] Contrast(int i) => contrasts.Of(cell => (ratios.Below?.Totals[cell / ratios.Levels] ?? 1) * deviations[cell][i]);
        double[][] rows = Vectors.Transpose([.. Enumerable.Range(0, errors.Length).Select(Contrast)]);
        Departure? departure = contrasts.Vary(rows) ? Departure.Adjusted(contrasts.Gap, rows, designDf) : null;
        if (departure?.Form is { } form)
        {
            methods.AddF(Method.WaldAdjusted, form / q, q, departure.Df);
        }
        else
        {
            methods.Omit("the covariance is singular", Method.WaldAdjusted);
        }

        return departure;
    }
}
