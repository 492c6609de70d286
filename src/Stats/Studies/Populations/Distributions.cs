using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Frames.Expressions;
using DistBootstrap.Stats.Numerics.Elementary;
using DistBootstrap.Stats.Numerics.Matrices;
using DistBootstrap.Stats.Numerics.Randomness;

namespace DistBootstrap.Stats.Studies.Populations;

/// <summary>The random functions of a study's expressions, with R's parameters. A list of parameters gives a list of draws.</summary>
internal static class Distributions
{
    public static readonly string[] Names =
    [
        "normal",
        "lognormal",
        "uniform",
        "exponential",
        "gamma",
        "beta",
        "t",
        "bernoulli",
        "binomial",
        "poisson",
        "categorical",
        "dirichlet",
    ];

    private interface IDistribution
    {
        static abstract string Usage { get; }

        /// <summary>NaN for parameters that are not allowed.</summary>
        static abstract double Next(ref RandomStream random, double a, double b);
    }

    public static Value? Sample(Call call, Value[] arguments, Scope scope, ref RandomStream random) =>
        call.Function switch
        {
            "normal" => Fill<Normal>(call, 2, arguments, scope, ref random),
            "lognormal" => Arithmetic.Map(Fill<Normal>(call, 2, arguments, scope, ref random), scope, Real.Exp),
            "uniform" => Fill<Uniform>(call, 2, arguments, scope, ref random),
            "exponential" => Fill<Exponential>(call, 1, arguments, scope, ref random),
            "gamma" => Fill<Gamma>(call, 2, arguments, scope, ref random),
            "beta" => Fill<Beta>(call, 2, arguments, scope, ref random),
            "t" => Fill<StudentT>(call, 1, arguments, scope, ref random),
            "bernoulli" => Fill<Bernoulli>(call, 1, arguments, scope, ref random),
            "binomial" => Fill<Binomial>(call, 2, arguments, scope, ref random),
            "poisson" => Fill<Poisson>(call, 1, arguments, scope, ref random),
            "categorical" => Categorical(call, AsList(call, arguments, scope), scope, ref random),
            "dirichlet" => Dirichlet(call, AsList(call, arguments, scope), scope, ref random),
            _ => null,
        };

    private static Value AsList(Call call, Value[] arguments, Scope scope) =>
        Evaluator.AsNumbers(arguments.Length == 1 ? arguments[0] : Functions.List(arguments, scope), call, scope);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Value Fill<TDistribution>(Call call, int parameters, Value[] arguments, Scope scope, ref RandomStream stream)
        where TDistribution : struct, IDistribution
    {
        if (arguments.Length != parameters || Array.Exists(arguments, argument => argument.Levels is not null))
        {
            throw new InputException($"{call} has the wrong parameters.", $"It should be {call.Function}({TDistribution.Usage}).");
        }

        (Value a, Value b, RandomStream random) = (arguments[0], arguments[^1], stream);
        Value draws = Arithmetic.Blank(scope, varies: true, Arithmetic.WidthOf(a, b));
        Span<double> results = draws.Data.AsSpan(0, scope.Rows * draws.Width);
        if (draws.Width == 1)
        {
            (double[] first, double[] second, int firstMask, int secondMask) = (a.Data, b.Data, a.Varies ? -1 : 0, b.Varies ? -1 : 0);
            for (int row = 0; row < results.Length; row++)
            {
                results[row] = TDistribution.Next(ref random, first[row & firstMask], second[row & secondMask]);
            }
        }
        else
        {
            for (int i = 0; i < results.Length; i++)
            {
                results[i] = TDistribution.Next(ref random, a.At(i / draws.Width, i % draws.Width), b.At(i / draws.Width, i % draws.Width));
            }
        }

        stream = random;
        foreach (double draw in results)
        {
            if (double.IsNaN(draw))
            {
                throw Invalid(call, TDistribution.Usage, a.Varies || b.Varies);
            }
        }

        return draws;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Value Categorical(Call call, Value weights, Scope scope, ref RandomStream stream)
    {
        (Value draws, RandomStream random) = (Arithmetic.Blank(scope, varies: true, 1), stream);
        var cumulative = new double[weights.Width];
        for (int row = 0, rows = scope.Rows, summed = -1; row < rows; row++)
        {
            if (weights.Start(row) is var start && start != summed)
            {
                double sum = 0;
                for (int k = 0; k < cumulative.Length; k++)
                {
                    cumulative[k] = sum += weights.Data[start + k] >= 0 ? weights.Data[start + k] : double.NaN;
                }

                summed = sum is > 0 and < double.PositiveInfinity
                    ? start
                    : throw Invalid(call, "weights ≥ 0, not all zero", weights.Varies);
            }

            // Counting has no branch to mispredict.
            (double target, int category) = (random.NextUniform() * cumulative[^1], 1);
            foreach (double bound in cumulative)
            {
                category += target > bound ? 1 : 0;
            }

            draws.Data[row] = category;
        }

        stream = random;
        return draws;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Value Dirichlet(Call call, Value shapes, Scope scope, ref RandomStream random)
    {
        Value draws = Arithmetic.Blank(scope, varies: true, shapes.Width);
        for (int row = 0; row < scope.Rows; row++)
        {
            ReadOnlySpan<double> own = shapes.Data.AsSpan(shapes.Start(row), shapes.Width);
            if (!Shares(ref random, own, draws.Data.AsSpan(row * shapes.Width, shapes.Width)))
            {
                throw Invalid(call, "shapes > 0", shapes.Varies);
            }
        }

        return draws;
    }

    // Gamma draws over their sum. Small shapes underflow, so then the draws are compared as logarithms.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Shares(ref RandomStream random, ReadOnlySpan<double> shapes, Span<double> shares)
    {
        (bool tiny, double largest) = (false, double.NegativeInfinity);
        foreach (double shape in shapes)
        {
            tiny |= shape < 0.1;
            if (!IsPositive(shape))
            {
                return false;
            }
        }

        for (int k = 0; k < shares.Length; k++)
        {
            shares[k] = tiny
                ? Real.Log(Draw.Gamma(ref random, shapes[k] + 1)) + (Real.Log(random.NextUniform()) / shapes[k])
                : Draw.Gamma(ref random, shapes[k]);
            largest = Math.Max(largest, shares[k]);
        }

        for (int k = 0; tiny && k < shares.Length; k++)
        {
            shares[k] = Real.Exp(shares[k] - largest);
        }

        Vectors.Scale(shares, 1 / Vectors.Sum(shares));
        return true;
    }

    private static bool IsPositive(double x) => x is > 0 and < double.PositiveInfinity;

    // Parameters that are the same for every row are a mistake in the file. Random ones are one sample's bad luck.
    private static InputException Invalid(Call call, string usage, bool varies) =>
        new(
            $"{call} has a parameter that is missing or out of range.",
            $"It needs {call.Function}({usage}).",
            varies ? SampleFault.InvalidValue : SampleFault.None
        );

    private readonly struct Normal : IDistribution
    {
        public static string Usage => "mean, standard deviation ≥ 0";

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static double Next(ref RandomStream random, double a, double b) => b >= 0 ? a + (b * Draw.Normal(ref random)) : double.NaN;
    }

    private readonly struct Uniform : IDistribution
    {
        public static string Usage => "low, high ≥ low";

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static double Next(ref RandomStream random, double a, double b) =>
            b >= a ? a + ((b - a) * random.NextUniform()) : double.NaN;
    }

    private readonly struct Exponential : IDistribution
    {
        public static string Usage => "rate > 0";

        public static double Next(ref RandomStream random, double a, double b) => a > 0 ? -Real.Log(random.NextUniform()) / a : double.NaN;
    }

    private readonly struct Gamma : IDistribution
    {
        public static string Usage => "shape > 0, rate > 0";

        public static double Next(ref RandomStream random, double a, double b) =>
            IsPositive(a) && b > 0 ? Draw.Gamma(ref random, a) / b : double.NaN;
    }

    private readonly struct Beta : IDistribution
    {
        public static string Usage => "a > 0, b > 0";

        public static double Next(ref RandomStream random, double a, double b)
        {
            Span<double> shares = [0, 0];
            return Shares(ref random, [a, b], shares) ? shares[0] : double.NaN;
        }
    }

    private readonly struct StudentT : IDistribution
    {
        public static string Usage => "degrees of freedom > 0";

        public static double Next(ref RandomStream random, double a, double b) =>
            IsPositive(a) ? Draw.Normal(ref random) / Math.Sqrt(2 * Draw.Gamma(ref random, a / 2) / a) : double.NaN;
    }

    private readonly struct Bernoulli : IDistribution
    {
        public static string Usage => "probability from 0 to 1";

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static double Next(ref RandomStream random, double a, double b) =>
            a is >= 0 and <= 1 ? (random.NextUniform() < a ? 1 : 0) : double.NaN;
    }

    private readonly struct Binomial : IDistribution
    {
        public static string Usage => "whole number of trials, probability from 0 to 1";

        // The median of n uniforms is a beta draw, and says which half of them still need looking at (Knuth, 3.4.1).
        public static double Next(ref RandomStream random, double a, double b)
        {
            if (!(a is >= 0 and < 1e15 && double.IsInteger(a) && b is >= 0 and <= 1))
            {
                return double.NaN;
            }

            (double trials, double p, double successes) = (a, b, 0);
            while (trials > 16)
            {
                double rank = Math.Floor(trials / 2) + 1;
                double median = Beta.Next(ref random, rank, trials + 1 - rank);
                (trials, p, successes) =
                    median >= p ? (rank - 1, p / median, successes) : (trials - rank, (p - median) / (1 - median), successes + rank);
            }

            for (; trials > 0; trials--)
            {
                successes += random.NextUniform() < p ? 1 : 0;
            }

            return successes;
        }
    }

    private readonly struct Poisson : IDistribution
    {
        public static string Usage => "mean ≥ 0";

        // The m-th arrival of a Poisson process is a gamma draw, which skips most of a large mean at once (Knuth, 3.4.1).
        public static double Next(ref RandomStream random, double a, double b)
        {
            if (a is not (>= 0 and < 1e15))
            {
                return double.NaN;
            }

            (double mean, double count) = (a, 0);
            while (mean > 16)
            {
                double arrivals = Math.Floor(mean * 7 / 8);
                double time = Draw.Gamma(ref random, arrivals);
                if (time >= mean)
                {
                    return count + Binomial.Next(ref random, arrivals - 1, mean / time);
                }

                (mean, count) = (mean - time, count + arrivals);
            }

            for (
                double product = random.NextUniform(), floor = Real.Exp(-mean);
                product > floor;
                product *= random.NextUniform()
            )
            {
                count++;
            }

            return count;
        }
    }
}
