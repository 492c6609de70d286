using DistBootstrap.Stats.Analyses.Declaration;
using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Designs.Margins;
using DistBootstrap.Stats.Frames.Columns;
using DistBootstrap.Stats.Numerics.Randomness;
using DistBootstrap.Stats.Studies.Populations;
using DistBootstrap.Stats.Studies.Sampling;
using DistBootstrap.Stats.Studies.Settings;

namespace DistBootstrap.Stats.Studies;

/// <summary>A coefficient's true value.</summary>
internal sealed record TrueValue(string Coefficient, double Value, Origin Origin);

/// <summary>A study under one condition: how to draw a sample, and what to do with it.</summary>
/// <param name="Condition">Its values.</param>
/// <param name="Key">The random stream that its samples' streams hang from.</param>
/// <param name="Sampling">The population and the stages.</param>
/// <param name="Block">Where the analysis stands in the file.</param>
/// <param name="Analysis">What each sample gets.</param>
/// <param name="Layout">What is kept of it.</param>
/// <param name="Truths">The coefficients to summarise.</param>
/// <param name="NullHolds">Null when the file does not say.</param>
internal sealed record Scenario(
    Condition Condition,
    ulong Key,
    SamplingPlan Sampling,
    AnalysisBlock Block,
    Analysis Analysis,
    SampleLayout Layout,
    TrueValue[] Truths,
    bool? NullHolds
)
{
    private readonly PopulationMargins margins = new(Analysis.Request.Get(DesignOptions.Calibrate));

    private ColumnUse[] Needed =>
        field ??= [
            .. Analysis.Columns,
            .. Analysis.Request.Design.NumericColumns,
            .. Analysis.Request.Design.IdentifierColumns,
            .. margins.Columns,
        ];

    public string Description =>
        ImpliedDesign.Describe(Sampling, Analysis.Request.Design) + (Block.IsSupplied ? ", as supplied weights" : "");

    /// <summary>The seed of one sample's replicates, as the analysis's own option would take it.</summary>
    public long SeedOf(long sample) => (long)(RandomStream.Key(RandomStream.Key(Key, (ulong)sample), 2) >> 1);

    /// <summary>One sample, which lasts until the arena's next use. With every column, it also has those that go unused.</summary>
    public Frame Draw(long sample, Arena arena, bool everyColumn = false) => DrawSurvey(sample, arena, everyColumn).Frame;

    /// <summary>A sample as its analysis sees it.</summary>
    public Survey Present(long sample, Arena arena)
    {
        Survey survey = DrawSurvey(sample, arena, everyColumn: false);
        return Block.IsSupplied ? Block.Blame(() => Handover.Of(survey, Analysis.Request.Design).Survey) : survey;
    }

    /// <summary>A sample with every column and any totals, and the options that analyse it as the study does.</summary>
    public (Frame Frame, KnownTotals? Totals, OptionValues Options) Replay(long sample)
    {
        Survey survey = DrawSurvey(sample, new Arena(), everyColumn: true);
        DesignRequest design = Analysis.Request.Design.With(DesignOptions.Seed, SeedOf(sample));
        if (Block.IsSupplied)
        {
            var handover = Handover.Of(survey, design);
            return (handover.WithColumns(), survey.Totals, design.Values.Without(DesignOptions.Generating).With(handover.Options));
        }

        return (survey.Frame, survey.Totals, design.Type.IsRandom ? design.Values : design.Values.Without(DesignOptions.Replicates));
    }

    private Survey DrawSurvey(long sample, Arena arena, bool everyColumn)
    {
        IEnumerable<string> names = Needed.Select(use => use.Name);
        (Frame frame, Frame population) = Sampling.Draw(
            RandomStream.Key(Key, (ulong)sample),
            everyColumn ? Sampling.Variables.Concat(names) : names,
            margins.Columns.Select(use => use.Name),
            arena
        );
        return Array.Find(Needed, use => frame.Find(use.Name) is null) is { } lacking
            ? throw Lacks(lacking)
            : new Survey(frame) { Seed = SeedOf(sample), Totals = Block.Blame(() => margins.TotalsIn(population)) };
    }

    private InputException Lacks(ColumnUse use) =>
        Sampling.Variables.Contains(use.Name) || Condition.Find(use.Name) is not null
            ? Block.OriginOf(use.Option).Mistake($"'{use.Name}' is a list.", "The analysis needs one value a row.")
            : Block
                .OriginOf(use.Option)
                .Mistake($"'{use.Name}' is not a variable of the population.", Spelling.Suggest(use.Name, Sampling.Variables, "variables"));
}
