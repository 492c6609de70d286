namespace DistBootstrap.Stats.Tests.Models;

/// <summary>Samples for the ordinal, multinomial and Cox models.</summary>
internal static class ModelData
{
    /// <summary>Kinds and formulas that between them take every path: sparse factors, offsets, strata, ties and delayed entry.</summary>
    public static TheoryData<string, string> Cases { get; } =
        new()
        {
            { "ordinal", "factor(y) ~ z + factor(g) + offset(o) + x" },
            { "ordinal", "ordered(y) ~ factor(many) + x" },
            { "multinomial", "factor(y) ~ z + x" },
            { "multinomial", "factor(pmin(y, 3)) ~ factor(many) + x" },
            { "efron", "Surv(time, event) ~ z + factor(g) + offset(o) + x" },
            { "efron", "Surv(entry, coarse, event) ~ factor(many) + strata(g, s) + x" },
            { "breslow", "Surv(entry, coarse, event + 1) ~ z + strata(s) + x" },
        };

    /// <summary>Six strata of four clusters. A replicate drops about a third of the clusters.</summary>
    public static Made Simulate(int rows, int seed, int replicates)
    {
        Made data = new Made(rows, seed).WithWeights().With("psu", row => row % 24).With("h", row => row % 6);
        double Uniform() => data.Random.NextDouble();
        data.With("x", _ => data.Normal()).With("z", _ => 50 + (3 * data.Normal())).With("o", _ => 2 + Uniform());
        data.With("g", _ => data.Random.Next(3)).With("s", _ => data.Random.Next(2)).With("many", _ => data.Random.Next(9));
        double Eta(int row) => (0.2 * data["x"][row]) + (0.1 * (data["z"][row] - 50)) + (0.2 * data["g"][row]);
        data.With("y", row => Math.Clamp(Math.Floor(2.7 + Eta(row) + (1.5 * data.Normal())), 1, 4));
        data.With("time", row => -Math.Log(Uniform()) / Math.Exp(Eta(row))).With("event", _ => Uniform() < 0.7 ? 1 : 0);
        data.With("entry", _ => data.Random.Next(4)).With("coarse", row => data["entry"][row] + Math.Ceiling(2 * data["time"][row]));
        double[] Replicate(int _)
        {
            double[] factors = [.. Enumerable.Range(0, 24).Select(_ => (double)data.Random.Next(3))];
            return [.. data["w"].Select((w, row) => w * factors[row % 24])];
        }

        data.Replicates = [.. Enumerable.Range(0, replicates).Select(Replicate)];
        return data;
    }

    /// <param name="kind">A family, or a method for ties.</param>
    /// <param name="formula">The model.</param>
    /// <param name="tests">The hypotheses.</param>
    public static Ask Model(string kind, string formula, params string[] tests) =>
        kind is "efron" or "breslow"
            ? Made.Glm(formula, tests: tests) with { Command = "cox", Family = null, Ties = kind }
            : Made.Glm(formula, kind, tests);

    public static double[] Estimates(this Made data, Ask request) =>
        [.. data.Run(request with { Methods = ["naive-lr"] }).Coefficients().Select(coefficient => coefficient.Estimate)];
}
