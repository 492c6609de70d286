namespace DistBootstrap.Stats.Inference.Methods;

/// <summary>A work that a methods paragraph lists when it has the mention.</summary>
internal sealed record Citation(string Mention, string Reference)
{
    /// <summary>The sources of the shared methods and designs.</summary>
    public static Citation[] Shared { get; } =
    [
        new(
            "Kim, Rao and Wang",
            "Kim, J. K., Rao, J. N. K. and Wang, Z. (2024). Hypotheses testing from complex survey data using bootstrap weights: a "
                + "unified approach. Journal of the American Statistical Association 119, 1229–1239."
        ),
        new(
            "Cameron, Gelbach and Miller",
            "Cameron, A. C., Gelbach, J. B. and Miller, D. L. (2008). Bootstrap-based improvements for inference with clustered errors. "
                + "Review of Economics and Statistics 90, 414–427."
        ),
        new(
            "Kline and Santos",
            "Kline, P. and Santos, A. (2012). A score based approach to wild bootstrap inference. Journal of Econometric Methods 1, 23–41."
        ),
        new(
            "Deville and Särndal",
            "Deville, J.-C. and Särndal, C.-E. (1992). Calibration estimators in survey sampling. Journal of the American Statistical "
                + "Association 87, 376–382."
        ),
        new("Rubin (1987)", "Rubin, D. B. (1987). Multiple Imputation for Nonresponse in Surveys. New York: Wiley."),
        new(
            "Barnard and Rubin",
            "Barnard, J. and Rubin, D. B. (1999). Small-sample degrees of freedom with multiple imputation. Biometrika 86, 948–955."
        ),
        new(
            "Li, Raghunathan and Rubin",
            "Li, K. H., Raghunathan, T. E. and Rubin, D. B. (1991). Large-sample significance levels from multiply imputed data using "
                + "moment-based statistics and an F reference distribution. Journal of the American Statistical Association 86, 1065–1073."
        ),
        new(
            "Reiter (",
            "Reiter, J. P. (2007). Small-sample degrees of freedom for multi-component significance tests with multiple imputation for "
                + "missing data. Biometrika 94, 502–508."
        ),
        new(
            "Holm (",
            "Holm, S. (1979). A simple sequentially rejective multiple test procedure. Scandinavian Journal of Statistics 6, 65–70."
        ),
        new(
            "Satterthwaite",
            "Satterthwaite, F. E. (1946). An approximate distribution of estimates of variance components. Biometrics Bulletin 2, 110–114."
        ),
        new(
            "Westfall and Young",
            "Westfall, P. H. and Young, S. S. (1993). Resampling-Based Multiple Testing: Examples and Methods for p-Value Adjustment. "
                + "New York: Wiley."
        ),
        new(
            "Lumley and Scott",
            "Lumley, T. and Scott, A. (2014). Tests for regression models fitted to survey data. Australian and New Zealand Journal of "
                + "Statistics 56, 1–14."
        ),
        new(
            "Rao and Scott",
            "Rao, J. N. K. and Scott, A. J. (1984). On chi-squared tests for multiway contingency tables with cell proportions estimated "
                + "from survey data. Annals of Statistics 12, 46–60."
        ),
        new(
            "Rao-Wu",
            "Rao, J. N. K. and Wu, C. F. J. (1988). Resampling inference with complex survey data. Journal of the American Statistical "
                + "Association 83, 231–241."
        ),
    ];
}
