using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Inference.Methods;
using DistBootstrap.Stats.Numerics.Randomness;
using DistBootstrap.Stats.Studies.Populations;
using DistBootstrap.Stats.Studies.Sampling;
using DistBootstrap.Stats.Studies.Settings;

namespace DistBootstrap.Stats.Studies;

/// <summary>Reads a study file under one condition.</summary>
internal sealed class ScenarioReader(Setting root, long seed, double alpha, Func<Setting, Condition, Frame> loadFrame)
{
    public Scenario Read(Condition condition, int index)
    {
        SamplingPlan sampling = ReadSampling(condition);
        OptionValues shared = OptionValues.None.With(AnalysisRequest.Alpha, alpha);
        if (root["replicates"] is { } replicates)
        {
            shared = shared.With(DesignOptions.Replicates, condition.Whole(replicates, 2, Limits.Replicates));
        }

        TrueValue[] truths =
        [
            .. (root["truth"]?.Table ?? []).Select(entry => new TrueValue(entry.Key, condition.Number(entry.Value), entry.Value.Origin)),
        ];
        bool? nullHolds = root["null_holds"] is { } holds ? condition.Flag(holds) : null;
        var block = new AnalysisBlock(root.Require("analysis", "an [analysis] block"), condition);
        AnalysisRequest request = block.Read(sampling, shared) with { Extras = truths.Length > 0 ? Extras.Estimates : Extras.None };
        Analysis analysis = block.Blame(() => Analysis.Create(request));
        return new Scenario(condition, RandomStream.Key((ulong)seed, (ulong)index), sampling, block, analysis, truths, nullHolds);
    }

    private SamplingPlan ReadSampling(Condition condition)
    {
        LevelPlan[] levels = LevelPlan.Parse(root.Require("population", "a [[population]] block"), condition, loadFrame);
        Stage[] stages = Stage.Parse(root["sampling"], levels, condition) is [_, ..] given
            ? given
            : [new Stage(levels[0].Name, root.Origin, SamplingMethod.All, [])];

        // This key owes nothing to the condition, so conditions that differ only in sampling or analysis share one fixed population.
        return new SamplingPlan(levels, stages, condition, RandomStream.Key((ulong)seed, ulong.MaxValue - 1));
    }
}
