using DistBootstrap.Stats.Analyses.Glm;
using DistBootstrap.Stats.Analyses.Glm.Families;
using DistBootstrap.Stats.Frames.Formulas;
using DistBootstrap.Stats.Inference.Predictors;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.Fitting;

/// <summary>The pseudo-maximum-likelihood fit under the main weights.</summary>
internal sealed class SampleFit : IDisposable
{
    private SampleFitter? fitter;

    public SampleFit(RegressionData data, Family family)
    {
        (Data, Family) = (data, family);
        Patterns = RowPatterns.Of([data.Response, data.Offset, .. data.Variables], data.Sample.Rows);
        Weights = Patterns.Total(data.Weights);
        var working = WorkingBasis.Of(data.Columns, Patterns.FirstRows, Weights);
        double[] response = Patterns.Take(data.Response);
        double[] offset = Patterns.Take(data.Offset);
        Array.Resize(ref offset, RegressionRows.Padded(offset.Length));
        bool needsLog = family.Name is "poisson" or "gamma";
        Working = working with
        {
            Rows = working.Rows with
            {
                Likelihood = family.Likelihood,
                Response = response,
                LogResponse = needsLog ? Array.ConvertAll(response, y => y > 0 ? Math.Log(y) : 0) : response,
                Offset = offset,
            },
        };
        try
        {
            (Gram, PlainStart) = LeastSquaresStart();
            Full = Maximise();
        }
        catch (InputException)
        {
            Dispose();
            throw;
        }

        Precision = new Cholesky(Full.Information, Size, 1e-13);
        Estimates = Working.Basis.Coefficients(Full.Point);
        Separated = [.. Enumerable.Range(0, Size).Select(IsSeparated)];
    }

    public RegressionData Data { get; }

    public Family Family { get; }

    public RowPatterns Patterns { get; }

    /// <summary>Of the distinct rows.</summary>
    public double[] Weights { get; }

    public WorkingBasis Working { get; }

    public Fit Full { get; }

    public Cholesky Precision { get; }

    /// <summary>The weighted cross-products of the working columns.</summary>
    public Cholesky Gram { get; }

    /// <summary>A start that owes nothing to the likelihood, and so survives separation.</summary>
    public double[] PlainStart { get; }

    public double[] Estimates { get; }

    public bool[] Separated { get; }

    public int Size => Working.Kept.Length;

    /// <summary>φ at the full fit; 1 for the binomial and Poisson.</summary>
    public double Dispersion => Family.HasDispersion ? Full.Pearson / Data.Sample.Rows : 1;

    /// <summary>Holds native memory until this is disposed, and is made again if it is needed after that.</summary>
    public SampleFitter Fitter => fitter ??= SampleFitter.Create(Working.Rows, Weights);

    public void Dispose()
    {
        fitter?.Dispose();
        fitter = null;
    }

    private (Cholesky Gram, double[] Start) LeastSquaresStart()
    {
        RegressionRows rows =
            Size > 0
                ? Working.Rows
                : throw new InputException("Every column of --formula is zero in the rows used. Check the terms.")
                {
                    Fault = SampleFault.NotEstimable,
                };
        double mean = Vectors.Dot(Weights, rows.Response) / Data.Sample.Rows;
        (double[] targets, double[] ones) = (new double[rows.Count], new double[rows.Count]);
        for (int row = 0; row < targets.Length; row++)
        {
            (targets[row], ones[row]) = (Family.StartingEta(rows.Response[row], mean) - rows.Offset[row], 1);
        }

        (double[] products, double[] squares) = Fitter.Sum(new RowTerms(ones, targets, ones));
        var gram = new Cholesky(squares, Size, 1e-13);
        return (gram, gram.Solve(products));
    }

    private Fit Maximise()
    {
        Fit full = Fitter.Maximise(Restriction.None(Size), PlainStart, withScore: true)
            ?? throw new InputException(
                "The model does not converge on the full sample. "
                    + (
                        Family.Likelihood == Likelihood.GammaInverse
                            ? "The inverse link needs a positive predictor in every row; try --link log."
                            : "Look for extreme values in the response, the covariates or an offset, or simplify --formula."
                    )
            )
            {
                Fault = SampleFault.NotConverged,
            };
        double[] response = Working.Rows.Response;
        double rounding =
            Family.Likelihood == Likelihood.Gaussian
                ? 1e-26 * Vectors.Dot(Vectors.Times(Weights, response), response)
                : 1e-13 * Data.Sample.Rows;
        return !Family.HasDispersion || full.Deviance > rounding
            ? full
            : throw new InputException(
                "The model fits every row exactly, so there is no variance to test against. Remove terms, or any that is computed from the response."
            )
            {
                Fault = SampleFault.PerfectFit,
            };
    }

    // Where the likelihood flattens out, a coefficient's variance is vast beside both its least-squares one and its own scale.
    private bool IsSeparated(int coefficient)
    {
        if (Family.HasDispersion)
        {
            return false;
        }

        double[] contrast = Working.Basis.Contrasts[coefficient];
        double mean = Vectors.Dot(Weights, Working.Rows.Response) / Data.Sample.Rows;
        double typicalCurvature = Family.IsBinomial ? (1 - (mean * mean)) / 4 : mean;
        double variance = Precision.InverseForm(contrast);
        ModelColumn column = Working.Kept[coefficient];
        return variance * typicalCurvature > 1e5 * Gram.InverseForm(contrast)
            && variance * column.Expand(Patterns.FirstRows).Max(x => x * x) > 1e4;
    }
}
