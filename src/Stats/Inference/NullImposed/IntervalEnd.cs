namespace DistBootstrap.Stats.Inference.NullImposed;

/// <summary>
/// The search outward from an estimate for the first value that a test rejects. Distances are in guessed half-widths. The root of
/// the statistic over its critical value is nearly linear in them, so the secant method is quick, and a bracket keeps it safe.
/// </summary>
internal sealed class IntervalEnd
{
    private const double Tolerance = 1e-4;
    private const double Growth = 3;
    private const int MostTrials = 40;

    /// <summary>The statistic levels off like 1/d², so a test that has not rejected by here never will.</summary>
    private const double Farthest = 200;

    /// <summary>How closely to approach a value that cannot be fitted, as a share of its distance.</summary>
    private const double NearFailure = 0.05;

    private double inside;
    private double outside = double.PositiveInfinity;
    private bool outsideRejects;
    private (double Distance, double Root) last;
    private int trials;

    /// <summary>Where to test next. Once the search is done, the end, which is infinite if there is none.</summary>
    public double Distance { get; private set; } = 1;

    public bool IsDone { get; private set; }

    /// <param name="root">At the distance: above 1 where the test rejects, and NaN where it could not be computed.</param>
    public void Observe(double root)
    {
        if (root <= 1)
        {
            inside = Distance;
        }
        else
        {
            outside = Distance;
            outsideRejects = root > 1;
        }

        double secant = Distance + ((1 - root) * (Distance - last.Distance) / (root - last.Root));
        bool isBracketed = secant >= inside && secant <= Math.Min(outside, Growth * Distance);
        last = double.IsNaN(root) ? last : (Distance, root);
        double gap = 1 - (inside / outside);
        if (isBracketed && Math.Abs(secant - Distance) < Tolerance * Distance && Math.Abs(root - 1) < 10 * Tolerance)
        {
            Finish(secant);
        }
        else if (inside > Farthest || ++trials == MostTrials || gap < (outsideRejects ? Tolerance : NearFailure))
        {
            Finish(outsideRejects ? outside : double.PositiveInfinity);
        }
        else
        {
            // Secant steps can creep along one side of a kink, so later trials alternate with halving.
            bool trusts = isBracketed && (trials < 6 || trials % 2 == 0);
            double safe = double.IsFinite(outside) ? (inside + outside) / 2 : Growth * Distance;
            Distance = trusts ? secant : safe;
        }
    }

    private void Finish(double distance) => (Distance, IsDone) = (distance, true);
}
