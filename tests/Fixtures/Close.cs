namespace DistBootstrap.Fixtures;

internal static class Close
{
    /// <summary>Asserts a difference within the absolute tolerance plus the relative one times the expected value.</summary>
    public static void To(double expected, double? actual, double relative = 1e-9, double absolute = 0) =>
        Assert.True(
            Math.Abs(expected - (actual ?? double.NaN)) <= absolute + (relative * Math.Abs(expected)),
            $"Expected {expected:R}, and got {actual:R}."
        );

    public static void All(IEnumerable<double> expected, IEnumerable<double> actual, double relative = 1e-9, double absolute = 0)
    {
        (double[] wanted, double[] found) = ([.. expected], [.. actual]);
        Assert.Equal(wanted.Length, found.Length);
        foreach ((double one, double other) in wanted.Zip(found))
        {
            To(one, other, relative, absolute);
        }
    }
}
