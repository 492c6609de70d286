namespace DistBootstrap.Stats.Inference.Predictors;

/// <summary>A number of columns that the compiler knows, so that a kernel does no work for the columns that it lacks.</summary>
internal interface IColumnCount
{
    static abstract int Count { get; }
}

internal readonly struct One : IColumnCount
{
    public static int Count => 1;
}

internal readonly struct Two : IColumnCount
{
    public static int Count => 2;
}

internal readonly struct Three : IColumnCount
{
    public static int Count => 3;
}

internal readonly struct Four : IColumnCount
{
    public static int Count => 4;
}

internal readonly struct Five : IColumnCount
{
    public static int Count => 5;
}

internal readonly struct Six : IColumnCount
{
    public static int Count => 6;
}

internal readonly struct Seven : IColumnCount
{
    public static int Count => 7;
}

internal readonly struct Eight : IColumnCount
{
    public static int Count => 8;
}
