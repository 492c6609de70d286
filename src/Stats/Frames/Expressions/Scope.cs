using DistBootstrap.Stats.Frames.Columns;

namespace DistBootstrap.Stats.Frames.Expressions;

/// <summary>The rows that an expression is evaluated on, and what its names mean there.</summary>
internal abstract class Scope
{
    public abstract int Rows { get; }

    public abstract Value Look(string name);

    /// <summary>An array of at least this length, with any contents.</summary>
    public virtual double[] Allocate(int length) => GC.AllocateUninitializedArray<double>(length);

    /// <summary>Functions beyond the common ones, such as a study's distributions.</summary>
    public virtual IEnumerable<string> OwnFunctions => [];

    /// <summary>Calls one of <see cref="OwnFunctions"/>; null for any other name.</summary>
    public virtual Value? CallOwn(Call call, Value[] arguments) => null;
}

internal sealed class FrameScope(Frame frame) : Scope
{
    public override int Rows => frame.Rows;

    public override Value Look(string name) => Value.Of(frame[name]);
}
