namespace DistBootstrap.Stats.Inference.NullImposed;

/// <summary>
/// The search outward from an estimate for the first value that a test rejects. Distances are in guessed half-widths. The root of
/// the statistic over its critical value is nearly linear in them, so the secant method is quick, and a bracket keeps it safe.
/// </summary>
/// <param name="isSmooth">False where the critical value comes from draws, and so has kinks.</param>
internal sealed class IntervalEnd(bool isSmooth)
{
    private const double Tolerance = 1e-4;
    private const double NearRoot = 0.01;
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
    private double beforeLast = double.NaN;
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
        double step = Math.Abs(secant - Distance);

        // On a smooth curve each error of the secant method is the product of the two before it, times a constant.
        bool isClose = (step < Tolerance * Distance && Math.Abs(root - 1) < 10 * Tolerance)
            || (isSmooth && Math.Abs(root - 1) < NearRoot && step * step < Tolerance * Distance * Math.Abs(secant - beforeLast));
        (beforeLast, last) = double.IsNaN(root) ? (beforeLast, last) : (last.Distance, (Distance, root));
        double gap = 1 - (inside / outside);
        if (isBracketed && isClose)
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
