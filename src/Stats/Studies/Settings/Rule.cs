using DistBootstrap.Stats.Frames.Expressions;

namespace DistBootstrap.Stats.Studies.Settings;

/// <summary>An expression of a study file, which takes the blame for what goes wrong in evaluating it.</summary>
internal sealed record Rule(Syntax Syntax, Origin Origin)
{
    public static Rule? Of(Setting? setting, Condition condition) =>
        setting is null ? null : new Rule(condition.Expression(setting), setting.Origin);

    public Value Evaluate(Scope scope) => Origin.Blame(() => Evaluator.Evaluate(Syntax, scope));

    public Value Numbers(Scope scope) =>
        Origin.Blame(() => Evaluator.Numeric(Syntax, scope)) is { Width: 1 } value
            ? value
            : throw Origin.Mistake("it gives a list.", "Give one number.");

    /// <summary>A bad constant is a mistake in the file. A bad draw fails one sample.</summary>
    public InputException Invalid(Value value, double found, string needed) =>
        Origin.Mistake($"it gave {found}.", $"It must be {needed}.", value.Varies ? SampleFault.InvalidValue : SampleFault.None);
}
