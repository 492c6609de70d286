namespace DistBootstrap.Stats.Inference.Methods;

/// <summary>A work that a methods paragraph lists when it has the mention.</summary>
internal sealed record Citation(string Mention, string Reference)
{
    /// <summary>The sources of the shared methods and designs.</summary>
    public static Citation[] Shared { get; } =
    [
        new(
            "Kim, Rao and Wang",
            "Kim, J. K., Rao, J. N. K. and Wang, Z. Hypotheses testing from complex survey data using bootstrap weights: a unified "
                + "approach."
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
