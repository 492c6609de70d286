namespace DistBootstrap.Compare;

/// <summary>What it costs to hand a sample to a study's own code, and the same R functions under parallel::mclapply.</summary>
internal static class Custom
{
    private const int IdleSamples = 10_000;

    private const string Population = """
        population = [{ count = 1000, variables = { x = "normal(0, 1)", y = "normal(x, 1)", g = "ifelse(x > 0, 'a', 'b')" } }]
        """;

    private const string Schools = """
        [[population]]
        level = "school"
        count = 40
        variables = { a = "normal(0, 1)", b = "normal(0, 1)" }
        [[population]]
        count = 25
        variables = { x = "normal(a, 1)", y = "normal(b, 1)", w = "uniform(1, 3)" }
        """;

    /// <summary>The same population in R.</summary>
    private const string Generate = """
        generate <- function(condition) {
          school <- rep(1:40, each = 25)
          data.frame(school, x = rnorm(40)[school] + rnorm(1000), y = rnorm(40)[school] + rnorm(1000), w = runif(1000, 1, 3))
        }
        """;

    private static readonly (string File, string Code)[] Idle =
    [
        ("idle.R", "analyse <- function(sample, condition) list(p = c(idle = 0.5))"),
        ("idle.py", "def analyse(sample, condition): return {'p': {'idle': 0.5}}"),
    ];

    private static readonly (string Name, int Samples, string Code)[] Busy =
    [
        (
            "svyglm",
            1500,
            """
            library(survey)
            analyse <- function(s, k) list(p = c(t = coef(summary(svyglm(y ~ x, svydesign(~school, weights = ~w, data = s))))[2, 4]))
            """
        ),
        ("lm", 8000, "analyse <- function(s, k) list(p = c(t = coef(summary(lm(y ~ x, s, weights = w)))[2, 4]))"),
    ];

    public static void Measure(Bench bench)
    {
        string[] Study(string file, string code, string settings, int samples, int threads)
        {
            File.WriteAllText(bench.File(file), code);
            File.WriteAllText(bench.File(file + ".toml"), $"{settings}\n[custom]\nfile = '{file}'");
            return bench.Tool("simulate", bench.File(file + ".toml"), "--samples", $"{samples}", "--threads", $"{threads}");
        }

        Bench.Heading("Code that does nothing", "A sample of 1,000 rows and 8 columns, with drawing it");
        foreach ((string file, string code) in Idle)
        {
            Bench.Row(file, $"{1000 * Timing.Of(Study(file, code, Population, IdleSamples, 1)).ComputeSeconds / IdleSamples:F2} ms");
        }

        int cores = Environment.ProcessorCount;
        Bench.Heading("The same R function", "Samples", "`mclapply`", "Ours", "Ours, with `generate` in R too");
        foreach ((string name, int samples, string code) in Busy)
        {
            string[] ours = Study(name + ".R", $"{Generate}\n{code}", "", samples, cores);
            string[] peer =
            [
                "env",
                "OPENBLAS_NUM_THREADS=1",
                .. Bench.Peer("custom-peer.R", bench.File(name + ".R"), $"{samples}", $"{cores}"),
            ];
            Timing[] runs = Timing.Medians(3, peer, Study($"only-{name}.R", code, Schools, samples, cores), ours);
            string Beside(Timing own) => $"{own.Seconds:F1} s, {runs[0].Seconds / own.Seconds:F2}×";
            Bench.Row($"`{name}`", samples, $"{runs[0].Seconds:F1} s", Beside(runs[1]), Beside(runs[2]));
        }
    }
}
