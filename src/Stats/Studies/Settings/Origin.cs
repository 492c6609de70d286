namespace DistBootstrap.Stats.Studies.Settings;

/// <summary>Where a value stands in a study file.</summary>
internal sealed record Origin(string File, int Line, string Key)
{
    /// <summary>A study file names an option by its key.</summary>
    public static Dialect Keys { get; } = option => option.Name;

    public InputException Mistake(Phrase cause, Phrase remedy, SampleFault fault = SampleFault.None) =>
        Place(new InputException(cause, remedy, fault));

    /// <summary>Gives this place to any mistake of the work that has none.</summary>
    public T Blame<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException failure) when (failure.Problem.Place is null)
        {
            throw Place(failure);
        }
    }

    public InputException Place(InputException failure) =>
        new(failure.Problem.In(Keys) with { Place = $"{File}, line {Line}{(Key == "" ? "" : $", {Key}")}" }, failure);
}
