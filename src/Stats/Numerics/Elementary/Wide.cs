using System.Runtime.CompilerServices;

namespace DistBootstrap.Stats.Numerics.Elementary;

/// <summary>A finite number as the sum of two doubles, good to about 31 digits (Dekker 1971). High is the sum, rounded.</summary>
internal readonly struct Wide(double high, double low)
{
    public double High { get; } = high;

    public double Low { get; } = low;

    public static implicit operator Wide(double value) => new(value, 0);

    public static Wide operator -(Wide value) => new(-value.High, -value.Low);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator +(Wide left, Wide right)
    {
        Wide sum = Sum(left.High, right.High);
        return OrderedSum(sum.High, sum.Low + (left.Low + right.Low));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator -(Wide left, Wide right) => left + -right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator *(Wide left, Wide right)
    {
        Wide product = Product(left.High, right.High);
        return OrderedSum(product.High, product.Low + ((left.High * right.Low) + (left.Low * right.High)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator /(Wide left, Wide right)
    {
        double quotient = left.High / right.High;
        double remainder = Math.FusedMultiplyAdd(-quotient, right.High, left.High) + (left.Low - (quotient * right.Low));
        return OrderedSum(quotient, remainder / right.High);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Sum(double a, double b)
    {
        double sum = a + b;
        double fromB = sum - a;
        return new(sum, a - (sum - fromB) + (b - fromB));
    }

    /// <summary><see cref="Sum"/> where the first is zero or at least as large as the second.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide OrderedSum(double larger, double smaller)
    {
        double sum = larger + smaller;
        return new(sum, larger - sum + smaller);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide Product(double a, double b)
    {
        double product = a * b;
        return new(product, Math.FusedMultiplyAdd(a, b, -product));
    }

    public static Wide Sqrt(Wide value)
    {
        double root = Math.Sqrt(value.High);
        return root == 0 ? 0 : OrderedSum(root, (Math.FusedMultiplyAdd(-root, root, value.High) + value.Low) / (2 * root));
    }

    /// <summary>The sum of a series whose nth term is the one before times a ratio. It is slow, and serves to fill tables.</summary>
    public static Wide Series(Wide first, Func<int, Wide> ratio)
    {
        (Wide sum, Wide term) = (first, first);
        for (int n = 1; Math.Abs(term.High) > 1e-25 * Math.Abs(sum.High); n++)
        {
            term *= ratio(n);
            sum += term;
        }

        return sum;
    }
}
