using DistBootstrap.Stats.Frames.Expressions;

namespace DistBootstrap.Stats.Analyses.Glm.Families;

/// <summary>A family with its link.</summary>
internal enum Likelihood : byte
{
    Gaussian,
    Logit,
    Probit,
    Cloglog,
    Poisson,
    GammaLog,
    GammaInverse,
}

internal sealed record Family(string Name, string Link, Likelihood Likelihood)
{
    // Each family's canonical link comes first.
    private static readonly Family[] All =
    [
        new("gaussian", "identity", Likelihood.Gaussian),
        new("binomial", "logit", Likelihood.Logit),
        new("binomial", "probit", Likelihood.Probit),
        new("binomial", "cloglog", Likelihood.Cloglog),
        new("poisson", "log", Likelihood.Poisson),
        new("gamma", "inverse", Likelihood.GammaInverse),
        new("gamma", "log", Likelihood.GammaLog),
    ];

    public bool IsBinomial => Name == "binomial";

    public bool HasDispersion => Name is "gaussian" or "gamma";

    /// <summary>Whether a Newton pass already gives all that the score statistic needs.</summary>
    public bool CurvatureIsInformation => Likelihood is Likelihood.Logit or Likelihood.Poisson or Likelihood.Gaussian;

    public static Family Of(Likelihood likelihood) => All.First(family => family.Likelihood == likelihood);

    public static Family Parse(string? name, string? link)
    {
        string plain = name?.Trim().ToLowerInvariant() ?? "gaussian";
        plain = plain.StartsWith("quasi", StringComparison.Ordinal) ? plain["quasi".Length..].TrimStart('-', '_') : plain;
        Family[] links = Array.FindAll(All, family => family.Name == plain);
        if (links.Length == 0)
        {
            throw new InputException(
                $"--family {name} is not a family. {Spelling.Suggest(plain, All.Select(f => f.Name).Distinct(), "families")}"
            );
        }

        return Array.Find(links, family => link is null || family.Link.Equals(link.Trim(), StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException(
                $"--link {link} is not a link of the {plain} family. Use {string.Join(" or ", links.Select(f => f.Link))}."
            );
    }

    /// <summary>The likelihood ratio of two deviances on n rows.</summary>
    public double LikelihoodRatio(double restricted, double full, int rows) =>
        Math.Max(0, HasDispersion ? rows * double.LogP1((restricted - full) / full) : restricted - full);

    /// <summary>How much a restriction must raise the deviance to give this likelihood ratio.</summary>
    public double DevianceRise(double ratio, double full, int rows) => HasDispersion ? full * double.ExpM1(ratio / rows) : ratio;

    /// <summary>A bound on how fast a row's curvature changes with η, as a share of itself.</summary>
    public double Sensitivity(double eta) =>
        Likelihood switch
        {
            Likelihood.Logit => Math.Min(1, 0.1 + Math.Abs(eta / 2)),
            Likelihood.Probit => 1 + Math.Abs(eta),
            Likelihood.Cloglog => 1 + Math.Min(4, Math.Exp(eta)),
            Likelihood.GammaInverse => 2 / Math.Abs(eta),
            _ => 1,
        };

    /// <summary>A linear predictor that is safe to start from.</summary>
    public double StartingEta(double response, double mean) =>
        Likelihood switch
        {
            Likelihood.Gaussian => response,
            Likelihood.Poisson or Likelihood.GammaLog => Math.Log((response + mean) / 2),
            Likelihood.GammaInverse => 1 / mean,
            _ => 0,
        };
}
