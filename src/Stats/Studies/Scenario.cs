using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Frames.Expressions;
using DistBootstrap.Stats.Inference.Jobs;
using DistBootstrap.Stats.Inference.Results;
using DistBootstrap.Stats.Numerics.Randomness;
using DistBootstrap.Stats.Studies.Populations;
using DistBootstrap.Stats.Studies.Sampling;
using DistBootstrap.Stats.Studies.Settings;

namespace DistBootstrap.Stats.Studies;

/// <summary>
/// A study under one condition: how to draw a sample and what to do with it. A sample's result is its fault, its count of failed
/// replicates, a p-value for each hypothesis and method, and <see cref="PerTruth"/> numbers for each true value. NaN is absent.
/// </summary>
internal sealed class Scenario
{
    /// <summary>The estimate, its standard error, and the ends of its Wald and bootstrap intervals.</summary>
    public const int PerTruth = 6;

    private const int FirstP = 2;

    private static readonly string[] DesignColumns = ["_weight", "_stratum", "_cluster", "_inclusion"];

    private readonly Setting analysisBlock;
    private readonly Stage[] stages;
    private readonly int primary;
    private readonly bool subsamples;
    private readonly string[] needed;
    private readonly ulong key;
    private readonly Lazy<Level?> fixedLevels;

    public Scenario(Study study, Condition condition, int index, Func<Setting, Condition, Frame> loadFrame)
    {
        (Setting root, Condition, key) = (study.Document, condition, RandomStream.Key((ulong)study.Seed, (ulong)index));
        Levels = LevelPlan.Parse(root.Require("population", "a [[population]] block"), condition, loadFrame);
        stages = Stage.Parse(root["sampling"], Levels, condition) is { Length: > 0 } given
            ? given
            : [new Stage(Levels[0].Name, root.Origin, SamplingMethod.All, [])];

        // The first stage that leaves anything out gives the clusters. If none does, the outermost units are independent draws.
        primary = Math.Max(0, Array.FindIndex(stages, stage => stage.Method != SamplingMethod.All));
        subsamples = stages[(primary + 1)..].Any(stage => stage.Method != SamplingMethod.All);
        var design = new DesignRequest
        {
            Weight = "_weight",
            Strata = ["_stratum"],
            Cluster = ["_cluster"],
            Fpc = stages[primary].Method == SamplingMethod.Srs && !subsamples ? "_inclusion" : null,
            Poisson = stages[primary].Method == SamplingMethod.Poisson,
            Inclusion = "_inclusion",
            Replicates = root["replicates"] is { } replicates
                ? condition.Whole(replicates, 2, Limits.Replicates)
                : DesignRequest.DefaultReplicates,
        };
        Truths = [.. (root["truth"]?.Table ?? []).Select(entry => (entry.Key, condition.Number(entry.Value), entry.Value.Origin))];
        NullHolds = root["null_holds"] is { } holds ? condition.Flag(holds, otherwise: false) : null;
        analysisBlock = root.Require("analysis", "an [analysis] block");
        Analysis = AnalysisBlock.Parse(
            analysisBlock,
            condition,
            design,
            new AnalysisRequest("") { Alpha = study.Alphas[0], Extras = Truths.Length > 0 ? Extras.Estimates : Extras.None }
        );
        needed =
        [
            .. Analysis.Columns.Concat(Analysis.Request.Design.NumericColumns).Concat(Analysis.Request.Design.IdentifierColumns).Distinct(),
        ];

        // The key owes nothing to the condition, so conditions that differ only in sampling or analysis share one population.
        fixedLevels = new(() =>
            Grow(null, Levels.Where(level => level.IsFixed), RandomStream.Key((ulong)study.Seed, ulong.MaxValue - 1), new Arena())
        );
    }

    public Condition Condition { get; }

    public LevelPlan[] Levels { get; }

    public Analysis Analysis { get; }

    public (string Coefficient, double Value, Origin Origin)[] Truths { get; }

    /// <summary>Null when the file does not say.</summary>
    public bool? NullHolds { get; }

    /// <summary>The bootstrap that the sampling led to, for the user to check.</summary>
    public string Description
    {
        get
        {
            (DesignRequest design, Stage stage) = (Analysis.Request.Design, stages[primary]);
            string clusters = design.Cluster is ["_cluster"] ? stage.Units : string.Join(" × ", design.Cluster.DefaultIfEmpty("row"));
            IEnumerable<string> strata = design.Strata is ["_stratum"]
                ? stages[..(primary + 1)].SelectMany(s => s.Strata.Select(rule => $"{rule.Syntax}").Concat(s == stage ? [] : [s.Units]))
                : design.Strata;
            return $"{(design.Poisson ? "Poisson" : "Rao-Wu")} bootstrap of each {clusters}"
                + (strata.Any() ? $" within {string.Join(" × ", strata)}" : "")
                + (design.Fpc is null ? "" : ", with a finite population correction");
        }
    }

    public int Width => TruthAt(Truths.Length);

    public int PAt(int hypothesis, int method) => FirstP + (hypothesis * Analysis.Methods.Length) + method;

    public int TruthAt(int truth) => PAt(Analysis.Hypotheses.Count, 0) + (truth * PerTruth);

    /// <summary>The seed of one sample's replicates, as --seed would take it.</summary>
    public long SeedOf(long sample) => (long)(RandomStream.Key(RandomStream.Key(key, (ulong)sample), 2) >> 1);

    /// <summary>Draws a population and samples it. The frame lasts until the arena's next use. With every column, it also has those that the analysis does not use.</summary>
    public Frame Draw(long sample, Arena arena, bool everyColumn = false)
    {
        arena.Reset();
        ulong own = RandomStream.Key(key, (ulong)sample);
        Level innermost = Grow(fixedLevels.Value, Levels.Where(level => !level.IsFixed), RandomStream.Key(own, 0), arena)!;
        var sampler = new Sampler(innermost, Condition, RandomStream.Key(own, 1), arena);
        for (int i = 0; i < stages.Length; i++)
        {
            sampler.Draw(stages[i], i == primary);
        }

        (int[] rows, double[][] design) = Rows(sampler, arena);
        IEnumerable<string> known = innermost.Lineage.SelectMany(level => level.Names);
        List<Column> columns = [.. DesignColumns.Select((name, i) => Column.OfNumbers(name, design[i]))];
        foreach (string name in (everyColumn ? known.Union(needed) : needed).Except(DesignColumns))
        {
            Value? value = innermost.Find(name, rows, rows.Length, arena) ?? Condition.Find(name);
            if (value is { Width: 1 })
            {
                columns.Add(
                    value.ToColumn(name, arena.Doubles.TakeExactly(rows.Length)) with
                    {
                        IsLabelledFactor = value.Labels is not null && innermost.Lineage.First().Factors.Contains(name),
                    }
                );
            }
            else if (needed.Contains(name))
            {
                AnalysisBlock.Blame<Frame>(analysisBlock, () =>
                    throw new InputException(
                        value is null
                            ? $"'{name}' is not a variable of the population. {Spelling.Suggest(name, known, "variables")}"
                            : $"'{name}' is a list, where the analysis needs one value a row."
                    )
                );
            }
        }

        return new Frame(rows.Length, columns);
    }

    /// <summary>Computes one sample's result. Bad luck is recorded in it, and a mistake in the file is thrown.</summary>
    /// <param name="sample">From zero.</param>
    /// <param name="arena">The caller's own.</param>
    /// <param name="replicate">Gets the results of the sample's replicate job, here or from a cluster.</param>
    /// <param name="result">Receives at least <see cref="Width"/> numbers.</param>
    public void Run(long sample, Arena arena, Func<ReplicateJob, double[]> replicate, Span<double> result)
    {
        result.Fill(double.NaN);
        try
        {
            var survey = new Survey(Draw(sample, arena)) { Seed = SeedOf(sample) };
            PreparedAnalysis prepared = AnalysisBlock.Blame(analysisBlock, () => Analysis.Prepare(survey));
            Record(prepared.Finish(replicate(prepared.Job)), result);
        }
        catch (InputException unlucky) when (unlucky.Fault != SampleFault.None)
        {
            result[0] = (int)unlucky.Fault;
        }
    }

    /// <summary>Draws and prepares a sample that does not fail, if one of the first few is such, to find the file's mistakes early.</summary>
    public void Check(Arena arena)
    {
        // A rare level can be absent from a sample, so a coefficient is looked for in several.
        (List<(string Coefficient, double Value, Origin Origin)> unseen, string[]? names) = ([.. Truths], null);
        for (int sample = 0; sample < 20; sample++)
        {
            try
            {
                var survey = new Survey(Draw(sample, arena));
                names = AnalysisBlock.Blame(analysisBlock, () => Analysis.Prepare(survey)).CoefficientNames;
                unseen.RemoveAll(truth => names.Contains(truth.Coefficient));
                if (unseen.Count == 0)
                {
                    return;
                }
            }
            catch (InputException unlucky) when (unlucky.Fault != SampleFault.None)
            {
                // The run will count it.
            }
        }

        if (names is not null)
        {
            throw unseen[0]
                .Origin.Mistake(
                    $"'{unseen[0].Coefficient}' is not a coefficient of the analysis. {Spelling.Suggest(unseen[0].Coefficient, names, "coefficients")}"
                );
        }
    }

    private Level? Grow(Level? outer, IEnumerable<LevelPlan> plans, ulong populationKey, Arena arena) =>
        plans.Aggregate(outer, (parent, plan) =>
            new Level(plan, parent, Condition, RandomStream.Key(populationKey, (ulong)Array.IndexOf(Levels, plan)), arena)
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int[] Rows, double[][] Design) Rows(Sampler sampler, Arena arena)
    {
        long total = sampler.Picks.Sum(pick => (long)pick.Length);
        int[] rows =
            total <= Limits.Rows
                ? arena.Integers.TakeExactly((int)total)
                : throw stages[^1].Origin.Mistake($"the sample passes the limit of {Limits.Rows} rows. Draw fewer.");
        double[][] design = Array.ConvertAll(DesignColumns, _ => arena.Doubles.TakeExactly(rows.Length));
        int next = 0;
        foreach (Pick pick in sampler.Picks)
        {
            // Later stages add variance that a correction for the first would leave out, so with them the first counts as drawn with replacement.
            double inclusion = subsamples ? 0 : pick.Inclusion;
            for (int at = pick.Start; at < pick.Start + pick.Length; at++, next++)
            {
                rows[next] = sampler.Order is null ? at : sampler.Order[at];
                (design[0][next], design[1][next], design[2][next], design[3][next]) = (pick.Weight, pick.Stratum, pick.Cluster, inclusion);
            }
        }

        return (rows, design);
    }

    private void Record(AnalysisResult found, Span<double> result)
    {
        (result[0], result[1]) = ((int)SampleFault.None, found.Replicates!.Failed);
        for (int h = 0; h < Analysis.Hypotheses.Count; h++)
        {
            foreach (MethodResult method in found.Tests.FirstOrDefault(test => test.Hypothesis == Analysis.Hypotheses[h])?.Methods ?? [])
            {
                result[PAt(h, Array.IndexOf(Analysis.Methods, method.Name))] = method.P;
            }
        }

        for (int t = 0; t < Truths.Length; t++)
        {
            if (found.Coefficients?.FirstOrDefault(c => c.Name == Truths[t].Coefficient) is { StandardError: { } error } coefficient)
            {
                (string, double Low, double High)? inverted = found
                    .Tests.Select(test => test.Interval)
                    .FirstOrDefault(interval => interval?.Coefficient == coefficient.Name);
                double?[] numbers =
                [
                    coefficient.Estimate,
                    error,
                    coefficient.Interval?.Low,
                    coefficient.Interval?.High,
                    inverted?.Low,
                    inverted?.High,
                ];
                Array.ConvertAll(numbers, number => number ?? double.NaN).CopyTo(result[TruthAt(t)..]);
            }
        }
    }
}
