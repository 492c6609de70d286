using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.Fitting;

/// <summary>The full sample's likelihood with some coefficients held fixed and the others refitted.</summary>
internal sealed class Profile
{
    private const int MostTrials = 60;

    private readonly FittedModel model;
    private readonly double[][] contrasts;

    public Profile(FittedModel model, int[] coefficients)
    {
        this.model = model;
        Coefficients = coefficients;
        contrasts = Array.ConvertAll(coefficients, j => model.Basis.Contrasts[j]);
        Restriction = Restriction.Of(contrasts, model.Basis.Mixed);
        Normals = Restriction.Normals();
    }

    public int[] Coefficients { get; }

    public Restriction Restriction { get; }

    /// <summary>Orthonormal directions that span the tested coefficients. Every test is worked out along these.</summary>
    public double[][] Normals { get; }

    /// <summary>How far along each normal the values lie from a point.</summary>
    public double[] Gap(double[] point, double[] values)
    {
        var gap = new double[values.Length];
        for (int i = 0; i < gap.Length; i++)
        {
            double[] along = Vectors.Apply(Normals[..(i + 1)], contrasts[i]);
            gap[i] = (values[i] - Vectors.Dot(contrasts[i], point) - Vectors.Dot(along.AsSpan(0, i), gap)) / along[i];
        }

        return gap;
    }

    /// <summary>N′M⁻¹N for the normals N. With the information as M, it is the tested coefficients' naive covariance.</summary>
    public Cholesky Covariance(Cholesky metric) =>
        new(Cholesky.Gram(Array.ConvertAll(Normals, normal => metric.Whiten(normal))), Normals.Length, 1e-15);

    /// <summary>The restricted maximum; null if no start leads to it.</summary>
    public Fit? At(Maximiser maximiser, double[] values, bool withScore, Fit? near = null)
    {
        Fit? From(double[] point, Cholesky metric, double[] target) =>
            maximiser.Maximise(Restriction, Move(point, target, metric), withScore);
        Fit? fit = model.HasSeparation ? null : From((near ?? model.Full).Point, model.Precision, values);
        if ((fit ?? From(model.Start.Point, model.Start.Metric, values)) is { } found)
        {
            return found;
        }

        // Far from the estimate both starts can lie outside the link's range. Walk there in stages.
        const int Stages = 16;
        fit = model.Full;
        for (int stage = 1; stage <= Stages && fit is not null; stage++)
        {
            double[] target =
            [
                .. values.Select((value, i) => value + ((model.Estimates[Coefficients[i]] - value) * (Stages - stage) / Stages)),
            ];
            fit = From(fit.Point, new Cholesky(fit.Information, model.Size, Cholesky.Rounding), target);
        }

        return fit;
    }

    /// <summary>The values of one coefficient whose likelihood ratio stays under a bound; null if an end cannot be found.</summary>
    public double[]? Interval(Maximiser maximiser, double ratio)
    {
        double rise = model.DevianceRise(ratio);
        double halfWidth = Math.Sqrt(rise * model.Precision.InverseForm(contrasts[0]));
        double estimate = model.Estimates[Coefficients[0]];
        if (model.Objective.IsQuadratic || halfWidth == 0)
        {
            return [estimate - halfWidth, estimate + halfWidth];
        }

        return (End(maximiser, estimate, -halfWidth, rise), End(maximiser, estimate, halfWidth, rise)) is ({ } low, { } high)
            ? [low, high]
            : null;
    }

    // The nearest point, in the metric, at which the coefficients have the values. The last loop removes the solve's rounding.
    private double[] Move(double[] point, double[] values, Cholesky metric)
    {
        double[] pull = Covariance(metric).Solve(Gap(point, values));
        var force = new double[point.Length];
        for (int i = 0; i < pull.Length; i++)
        {
            Vectors.AddScaled(force, pull[i], Normals[i]);
        }

        double[] moved = metric.Solve(force);
        Vectors.AddScaled(moved, 1, point);
        double[] left = Gap(moved, values);
        for (int i = 0; i < left.Length; i++)
        {
            Vectors.AddScaled(moved, left[i], Normals[i]);
        }

        return moved;
    }

    // The root of the deviance's rise is nearly linear in the distance, so the secant method is quick. A bracket keeps it safe.
    private double? End(Maximiser maximiser, double estimate, double halfWidth, double rise)
    {
        (double inside, double outside, double distance) = (0, double.PositiveInfinity, 1);
        (double lastDistance, double lastRoot) = (0, 0);
        Fit? near = null;
        for (int trial = 0; trial < MostTrials; trial++)
        {
            Fit? fit = At(maximiser, [estimate + (distance * halfWidth)], withScore: false, near);
            double root = fit is null ? double.PositiveInfinity : Math.Sqrt(Math.Max(0, fit.Deviance - model.Full.Deviance) / rise);
            (inside, outside) = root < 1 ? (distance, outside) : (inside, distance);
            double next = distance + ((1 - root) * (distance - lastDistance) / (root - lastRoot));
            if (Math.Abs(root - 1) < 1e-6)
            {
                return estimate + ((Math.Abs(next - distance) < 1e-4 * distance ? next : distance) * halfWidth);
            }

            (lastDistance, lastRoot, near) = (distance, root, fit ?? near);
            double safe = double.IsFinite(outside) ? (inside + outside) / 2 : 4 * distance;
            distance = next > inside && next < Math.Min(outside, 4 * distance) ? next : safe;
        }

        return null;
    }
}
