namespace DistBootstrap.Stats.Numerics.Lanes;

/// <summary>
/// One double for each of several replicates. Every operation is exact IEEE arithmetic within a lane, so a kernel
/// written over this interface gives the same bits at any width. A mask is a lane of all ones or all zeros.
/// </summary>
internal interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract int Count { get; }

    static abstract implicit operator T(double value);

    static abstract T operator +(T left, T right);

    static abstract T operator -(T left, T right);

    static abstract T operator *(T left, T right);

    static abstract T operator /(T left, T right);

    static abstract T operator -(T value);

    static abstract T operator &(T left, T right);

    static abstract T operator |(T left, T right);

    static abstract T operator ^(T left, T right);

    static abstract T operator ~(T value);

    /// <summary>A mask, false where either side is NaN.</summary>
    static abstract T operator <(T left, T right);

    static abstract T operator >(T left, T right);

    /// <summary>a·b + c, rounded once.</summary>
    static abstract T Fma(T a, T b, T c);

    /// <summary>The same, with one b for every lane. Given its address, the compiler loads it within the instruction.</summary>
    static abstract unsafe T Fma(T a, double* b, T c);

    static abstract T Sqrt(T value);

    static abstract T Abs(T value);

    /// <summary>Processors agree on passing NaN through only when it is the second argument.</summary>
    static abstract T Min(T bound, T value);

    /// <inheritdoc cref="Min"/>
    static abstract T Max(T bound, T value);

    static abstract T Select(T mask, T whenSet, T otherwise);

    static abstract bool Any(T mask);

    /// <summary>Adds the bit patterns as integers.</summary>
    static abstract T AddBits(T left, T right);

    /// <summary>Shifts the low bits up into the exponent field.</summary>
    static abstract T IntoExponent(T value);

    /// <summary>Shifts the exponent field down into the low bits.</summary>
    static abstract T FromExponent(T value);
}
