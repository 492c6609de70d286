namespace DistBootstrap.Compare;

/// <summary>Time and memory at ten times the rows, replicates or samples.</summary>
internal static class Growth
{
    public static void Measure(Bench bench)
    {
        string[] Generated(int schools, int replicates) =>
            bench.Tool(
                "glm",
                bench.Schools(2, schools),
                "--weight",
                "weight",
                "--strata",
                "region",
                "--cluster",
                "school",
                "--formula",
                $"high ~ {Bench.Covariates}",
                "--family",
                "binomial",
                "--replicates",
                $"{replicates}"
            );

        Bench.Heading("Tenfold", "Smaller", "Larger", "Time", "Memory");
        Pair(
            "Rows with 1,000 supplied weights: 45,360 and 453,600",
            3,
            bench.Supplied(bench.Schools()),
            bench.Supplied(bench.Schools(schools: 10_080))
        );
        Pair("Rows with 200 generated weights: 100,080 and 1,000,800", 3, Generated(2224, 200), Generated(22_240, 200));
        Pair("Generated replicates on 4,320 rows: 10,000 and 100,000", 3, Generated(96, 10_000), Generated(96, 100_000));
        Pair(
            "Samples of `dirichlet-clusters`: 1,000 and 10,000",
            1,
            bench.Tool("simulate", "dirichlet-clusters"),
            bench.Tool("simulate", "dirichlet-clusters", "--samples", "10000")
        );
    }

    private static void Pair(string what, int rounds, string[] smaller, string[] larger)
    {
        Timing[] runs = Timing.Medians(rounds, smaller, larger);
        Bench.Row(what, runs[0], runs[1], $"× {runs[1].Seconds / runs[0].Seconds:F1}", $"× {runs[1].Megabytes / runs[0].Megabytes:F2}");
    }
}
