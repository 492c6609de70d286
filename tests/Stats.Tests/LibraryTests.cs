using DistBootstrap.Stats.Inference.Results;

namespace DistBootstrap.Stats.Tests;

public class LibraryTests
{
    private static readonly Made Source = RegressionKernelTests.Simulate("binomial", 200, 1, 3).With("psu", row => row % 20);

    private static SurveyData Data =>
        new SurveyData()
            .Add("y", Source["y"])
            .Add("x1", Source["x1"])
            .Add("w", Source["w"])
            .Add("psu", Source["psu"])
            .Add("g", [.. Source["g"].Select(g => $"level {g}")]);

    [Fact]
    public void Glm_GivesTheCommandsAnswer_FromGeneratedOrSuppliedWeights()
    {
        var request = new Design
        {
            Weight = "w",
            Cluster = ["psu"],
            Replicates = 101,
            Seed = 9,
        };
        AnalysisResult expected = Source.Run(Made.Glm("y ~ x1", "binomial") with { Design = request });
        HypothesisTest generated = SurveyTests
            .Glm(
                Data,
                new SurveyDesign
                {
                    Weight = "w",
                    Cluster = "psu",
                    Replicates = 101,
                    Seed = 9,
                },
                "y ~ x1",
                "binomial"
            )
            .Tests[0];
        SurveyResult supplied = SurveyTests.Glm(
            Data,
            new SurveyDesign
            {
                Weight = "w",
                ReplicateWeights = DesignTests.Generate(Source, request),
                Df = 19,
            },
            "y ~ x1",
            "binomial"
        );

        Assert.Equal(expected.P("wild-score"), generated.PValues[generated.Recommended!]);
        double[] ends = expected.Tests[0].RecommendedEnds()!;
        Assert.Equal((ends[0], ends[1]), generated.RecommendedInterval);
        Close.To(expected.P("bootstrap-lr-f"), supplied.Tests[0].PValues["bootstrap-lr-f"], 1e-6);
    }

    [Fact]
    public void Tables_HaveTheirDegreesOfFreedom()
    {
        var design = new SurveyDesign { Weight = "w", Replicates = 50 };

        Assert.Equal(
            [2, 2, 2],
            new[]
            {
                SurveyTests.Independence(Data, design, "y", "g"),
                SurveyTests.GoodnessOfFit(Data, design, "g", [0.2, 0.3, 0.5]),
                SurveyTests.Loglinear(Data, design, "y + g"),
            }.Select(result => result.Tests[0].Df)
        );
    }

    [Fact]
    public void Glm_StopsWhenCancelled()
    {
        using var cancellation = new CancellationTokenSource(TimeSpan.FromMilliseconds(200));

        Assert.ThrowsAny<OperationCanceledException>(() =>
            SurveyTests.Glm(Data, new SurveyDesign { Replicates = 1_000_000 }, "y ~ x1", "binomial", cancellation: cancellation.Token)
        );
    }

    [Fact]
    public void Messages_NameParametersAndProperties_AndNoFlags()
    {
        static string Refusal(Func<SurveyResult> call) => Assert.Throws<InputException>(call).Message;
        var lonely = new SurveyDesign { Strata = "psu", Cluster = "psu" };

        Assert.Contains("Use Lonely certainty", Refusal(() => SurveyTests.Glm(Data, lonely, "y ~ x1")), StringComparison.Ordinal);
        Assert.StartsWith("tests \"z\"", Refusal(() => SurveyTests.Glm(Data, new(), "y ~ x1", tests: ["z"])), StringComparison.Ordinal);
        Assert.StartsWith("model \"y*g\"", Refusal(() => SurveyTests.Loglinear(Data, new(), "y*g")), StringComparison.Ordinal);
        Assert.EndsWith(
            "or choose another family.",
            Refusal(() => SurveyTests.Glm(Data, new(), "x1 ~ y", "gamma")),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void BadInput_ThrowsInputException()
    {
        Assert.Throws<InputException>(() => Data.Add("short", [1.0]));
        Assert.Throws<InputException>(() =>
            SurveyTests.Glm(
                Data,
                new SurveyDesign
                {
                    ReplicateWeights =
                    [
                        [1.0],
                        [2.0],
                    ],
                },
                "y ~ x1"
            )
        );
    }
}
