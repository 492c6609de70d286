using DistBootstrap.Stats.Designs;
using DistBootstrap.Stats.Inference.Fitting;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Analyses.Glm;

/// <summary>What one look at the full-sample fit can save every replicate.</summary>
internal static class RefitShortcuts
{
    private const int PowerIterations = 12;

    public static RefitModel Add(RefitModel refits, FittedModel fitted, GlmObjective model, RowSums sums)
    {
        var eta = new double[model.Rows];
        RowTerms terms = sums.Terms(fitted.Full.Point, 0, eta);
        if (!model.IsQuadratic)
        {
            var smoothness = new Smoothness(
                Drift(fitted, model, sums, terms, eta),
                Smoothness.ThirdDerivativesPay(model) ? ThirdDerivatives(fitted, model, sums, terms, eta) : []
            );
            return refits with { Objective = model with { AtEstimate = terms }, Smoothness = smoothness };
        }

        Replication design = fitted.Weights.Sample.Replication;
        int clusters = design.Source.Count;
        return design.Generated is not null && ClusterSums.AreCheaper(model.Predictors, refits.Map, clusters)
            ? refits with { Objective = model with { ClusterSums = ClusterSums.Of(model.Predictors, terms, refits.Map, clusters) } }
            : refits with { Objective = model with { AtEstimate = terms } };
    }

    // A step of one standard error moves a row's η by at most √h, with h = z′I⁻¹z. So it changes the information by no more
    // than Σ w·|∂curvature/∂η|·√h·zz′. This is that matrix's largest eigenvalue beside I, doubled for a replicate's weights.
    private static double Drift(FittedModel fitted, GlmObjective model, RowSums sums, RowTerms terms, double[] eta)
    {
        double[] bounds = model.Predictors.Forms(fitted.Precision.Inverse());
        for (int row = 0; row < bounds.Length; row++)
        {
            bounds[row] =
                fitted.Weights.Main[row] > 0
                    ? Math.Sqrt(Math.Abs(bounds[row])) * model.Link.Sensitivity(eta[row]) * terms.Curvature[row]
                    : 0;
        }

        double[] change = sums.Sum(bounds, bounds).Matrix;
        double[] direction = [.. Enumerable.Range(1, fitted.Size).Select(j => 1 / Math.Sqrt(j))];
        double growth = 0;
        for (int iteration = 0; iteration < PowerIterations; iteration++)
        {
            direction = fitted.Precision.Solve(Cholesky.Times(change, direction));
            growth = Math.Sqrt(Vectors.Dot(direction, Cholesky.Times(fitted.Full.Information, direction)));
            Vectors.Scale(direction, 1 / growth);
        }

        return growth > 0 && !fitted.HasSeparation ? 2 * growth : Smoothness.Unbounded;
    }

    // They only steer a start, so a difference quotient of the curvature serves every link.
    private static double[] ThirdDerivatives(FittedModel fitted, GlmObjective model, RowSums sums, RowTerms terms, double[] eta)
    {
        double shift = 1e-6 * (model.Link.NeedsPositiveEta ? eta.Average(Math.Abs) : 1);
        double[] slopes = Vectors.Minus(sums.Terms(fitted.Full.Point, shift, eta).Curvature, terms.Curvature);
        Vectors.Scale(slopes, 1 / shift);
        return sums.ThirdMoments(slopes);
    }
}
