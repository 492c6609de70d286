using DistBootstrap.Stats.Studies;
using DistBootstrap.Stats.Studies.Custom;
using DistBootstrap.Stats.Studies.Summaries;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace DistBootstrap.Stats.Tests;

public class StudySummaryTests
{
    [Fact]
    public void ASchedule_GivesEachConditionItsSamplesOnceAndInOrder_HoweverItIsCutAndExtended()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 300; trial++)
        {
            int conditions = random.Next(1, 6);
            var schedule = Schedule.Even(conditions, random.Next(1, 9));
            for (int step = 0; step < 4; step++)
            {
                long kept = random.NextInt64(schedule.Units + 1);
                long[] goals = [.. Enumerable.Range(0, conditions).Select(_ => random.NextInt64(30))];
                Schedule next = schedule.Take(kept).Reaching(goals);

                Assert.Equal(Units(schedule)[..(int)kept], Units(next)[..(int)kept]);
                Assert.Equal(goals.Zip(schedule.Take(kept).Samples, Math.Max), next.Samples);
                Assert.All(Units(next).GroupBy(unit => unit.Condition), own =>
                    Assert.Equal(own.Select((_, i) => (long)i), own.Select(unit => unit.Sample))
                );
                Assert.True(
                    !next.IsEven || Units(next).Index().All(unit => unit.Item == (unit.Index % conditions, unit.Index / conditions))
                );
                schedule = next;
            }
        }
    }

    [Fact]
    public void PairedDifferences_AreTheMeanAndErrorOfEachSamplesDifference()
    {
        var random = new Random(2);
        double[] alphas = [0.05, 0.4];
        double[] Draw(double shared) =>
            [.. Enumerable.Range(1, 3).Select(m => random.Next(8) == 0 ? double.NaN : shared * random.NextDouble() / m)];
        double[][] samples = [.. Enumerable.Range(0, 500).Select(_ => Draw(random.NextDouble()))];
        var tally = new PairedTally([.. Enumerable.Range(0, 3).Select(m => new MethodTally("h", $"{m}", m, alphas))], alphas);
        Array.ForEach(samples, sample => tally.Add(sample));

        Assert.Equal([(1, 0), (2, 0), (2, 1)], tally.Pairs);
        foreach (((int i, int j), int a) in tally.Pairs.SelectMany(pair => new[] { (pair, 0), (pair, 1) }))
        {
            double[] each =
            [
                .. samples.Where(p => !double.IsNaN(p[i] + p[j])).Select(p => (p[i] <= alphas[a] ? 1.0 : 0) - (p[j] <= alphas[a] ? 1 : 0)),
            ];
            (double difference, double error) = tally.Difference(i, j, a);
            Close.All(
                [each.Length, each.Mean(), each.PopulationStandardDeviation() / Math.Sqrt(each.Length)],
                [tally.Samples(i, j), difference, error]
            );
        }
    }

    // A z test whose standard error is a fifth of the truth rejects 70% of true hypotheses, and orders the samples as the right one does.
    [Fact]
    public void AdjustedPower_OfAnOversizedTest_IsThatOfTheExactTest_AndItsErrorIsItsSpread()
    {
        var random = new Random(3);
        SmallPValues Draw(double shift)
        {
            var values = new SmallPValues();
            Array.ForEach([.. Normal.Samples(random, shift, 1).Take(1000)], z => values.Add(2 * Normal.CDF(0, 1, -5 * Math.Abs(z))));
            return values;
        }

        Measured[] runs = [.. Enumerable.Range(0, 200).Select(_ => Draw(2).PowerAtSize(Draw(0), 0.05))];
        double spread = runs.Select(run => run.Value).StandardDeviation();

        Close.To(
            Normal.CDF(0, 1, 2 - 1.959964) + Normal.CDF(0, 1, -2 - 1.959964),
            runs.Average(run => run.Value),
            0,
            4 * spread / Math.Sqrt(200)
        );
        Close.To(spread, runs.Average(run => run.Mcse), 0.15);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.05)]
    [InlineData(0.5)]
    public void Precision_SkipsNoBatchAtWhichItIsMet_AndNeedsFewRounds(double rate)
    {
        (var random, var precision) = (new Random(4), new Precision(100, 0.002, 1));
        MethodTally[] tallies = [new("h", "m", 0, [0.05])];
        (long drawn, long goal, int rounds) = (0, 100, 1);
        for (; drawn == 0 || !precision.IsMet(tallies, drawn); drawn++)
        {
            (goal, rounds) = drawn == goal ? (precision.NextChance(tallies, drawn), rounds + 1) : (goal, rounds);
            tallies[0].Add(random.NextDouble() < rate ? 0.01 : 0.5);
        }

        Assert.Equal(goal, drawn);
        Assert.InRange(rounds, 2, 16);
        Assert.InRange(tallies[0].RejectionRate(0).Mcse, rate == 0 ? 0 : 0.00195, 0.002);
    }

    [Theory]
    [InlineData("two\r\n  lines", "two lines")]
    [InlineData("", "")]
    public void AnIncident_SurvivesInAResult(string message, string kept) =>
        Assert.Equal(new Incident(IncidentKind.Crash, kept), Stored(message));

    [Fact]
    public void ALongMessage_IsCutBetweenCharacters() =>
        Assert.Equal(
            "a" + string.Concat(Enumerable.Repeat("😀", 47)) + "…",
            Stored("a" + string.Concat(Enumerable.Repeat("😀", 99)))!.Message
        );

    private static Incident? Stored(string message)
    {
        double[] result = [.. Enumerable.Repeat(double.NaN, Incident.Width)];
        new Incident(IncidentKind.Crash, message).Write(result);
        return Incident.Read(result);
    }

    private static (int Condition, long Sample)[] Units(Schedule schedule) =>
        [.. Enumerable.Range(0, (int)schedule.Units).Select(unit => schedule.Locate(unit))];
}
