using System.Runtime.CompilerServices;
using DistBootstrap.Stats.Numerics.Lanes;

namespace DistBootstrap.Stats.Analyses.Glm.Families;

/// <summary>What a pass over the rows must compute. The compiler removes the rest.</summary>
internal interface IPassKind
{
    static abstract bool Loss { get; }

    static abstract bool Curvature { get; }

    /// <summary>Asks for the expected information in place of the curvature, and half the Pearson residual squared as the loss.</summary>
    static abstract bool Expected { get; }
}

internal readonly struct ScoreOnly : IPassKind
{
    public static bool Loss => false;

    public static bool Curvature => false;

    public static bool Expected => false;
}

internal readonly struct NewtonTerms : IPassKind
{
    public static bool Loss => true;

    public static bool Curvature => true;

    public static bool Expected => false;
}

internal readonly struct ExpectedTerms : IPassKind
{
    public static bool Loss => false;

    public static bool Curvature => true;

    public static bool Expected => true;
}

/// <summary>
/// One row at unit weight. The loss is half its deviance, the score is minus the loss's derivative in η, and the curvature is
/// its second derivative, which is never negative for these links. A binomial response is coded ±1. Results stay finite for
/// any finite η, except that a loss of NaN marks an η outside the link's range.
/// </summary>
internal interface ILikelihood
{
    /// <summary>The one exponential that a row needs. It has a loop of its own, since a processor overlaps short chains far better than long ones.</summary>
    static abstract T Exponential<T>(T eta, double logY)
        where T : unmanaged, ILanes<T>;

    static abstract T Row<T, TKind>(T eta, T exponential, double y, double logY, out T loss, out T curvature)
        where T : unmanaged, ILanes<T>
        where TKind : struct, IPassKind;
}

internal readonly struct Gaussian : ILikelihood
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exponential<T>(T eta, double logY)
        where T : unmanaged, ILanes<T> => default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Row<T, TKind>(T eta, T exponential, double y, double logY, out T loss, out T curvature)
        where T : unmanaged, ILanes<T>
        where TKind : struct, IPassKind
    {
        T residual = y - eta;
        loss = residual * residual * 0.5;
        curvature = 1;
        return residual;
    }
}

internal readonly struct Logit : ILikelihood
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exponential<T>(T eta, double logY)
        where T : unmanaged, ILanes<T> => LaneMath.ExpOfNegative(eta | -0.0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Row<T, TKind>(T eta, T exponential, double y, double logY, out T loss, out T curvature)
        where T : unmanaged, ILanes<T>
        where TKind : struct, IPassKind
    {
        // With e = exp(−|η|), the likelier outcome has probability 1/(1 + e). Nothing overflows, and 1 − μ is never formed.
        T sign = y;
        T agreement = eta * sign;
        T e = exponential;
        T likelier;
        loss = default;
        if (TKind.Loss)
        {
            // One division serves both 1/(1 + e) and e/(2 + e).
            T shared = 1 / ((e + 1) * (e + 2));
            likelier = shared * (e + 2);
            loss = LaneMath.TwiceAtanh(shared * ((e + 1) * e)) - T.Min(default, agreement);
        }
        else
        {
            likelier = 1 / (e + 1);
        }

        T rarer = e * likelier;
        curvature = rarer * likelier;
        return T.Select(agreement > default(T), rarer, likelier) * sign;
    }
}

internal readonly struct Probit : ILikelihood
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exponential<T>(T eta, double logY)
        where T : unmanaged, ILanes<T> => LaneMath.ExpOfNegative(eta * eta * -0.5);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Row<T, TKind>(T eta, T exponential, double y, double logY, out T loss, out T curvature)
        where T : unmanaged, ILanes<T>
        where TKind : struct, IPassKind
    {
        // The loss is −log Φ(x) and the score φ(x)/Φ(x). Below zero the Gaussian factor cancels, and is left out of both.
        const double Peak = 0.3989422804014327;
        T x = eta * y;
        T below = x < default(T);
        T halfSquare = x * x * 0.5;
        T gauss = exponential;
        T scaledTail = LaneMath.ScaledNormalTail(T.Abs(x));
        T body = 1 - (gauss * scaledTail);
        T denominator = T.Select(below, scaledTail, body);
        T ratio = T.Select(below, Peak, gauss * Peak) / denominator;
        loss = TKind.Loss ? (below & halfSquare) - LaneMath.Log(denominator) : default;
        curvature = TKind.Expected ? Peak * Peak * gauss / (scaledTail * body) : ratio * (ratio + x);
        return ratio * y;
    }
}

internal readonly struct Cloglog : ILikelihood
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exponential<T>(T eta, double logY)
        where T : unmanaged, ILanes<T> => LaneMath.Exp(eta);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Row<T, TKind>(T eta, T exponential, double y, double logY, out T loss, out T curvature)
        where T : unmanaged, ILanes<T>
        where TKind : struct, IPassKind
    {
        T hazard = exponential;
        if (y < 0 && !TKind.Expected)
        {
            loss = curvature = hazard;
            return -hazard;
        }

        // μ = 1 − exp(−hazard) cancels for a small hazard, where the series takes over.
        T capped = T.Min(700, hazard);
        T survival = LaneMath.ExpOfNegative(-capped);
        T mean = T.Select(capped < 0.34, capped * LaneMath.ExpSlope(-capped), 1 - survival);
        T ratio = capped * survival / mean;
        loss = TKind.Loss ? T.Max(default, -700 - eta) - LaneMath.Log(mean) : default;
        curvature = ratio * (TKind.Expected ? capped : T.Max(default, ratio + capped - 1));
        return y < 0 ? -hazard : ratio;
    }
}

internal readonly struct Poisson : ILikelihood
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exponential<T>(T eta, double logY)
        where T : unmanaged, ILanes<T> => LaneMath.Exp(eta);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Row<T, TKind>(T eta, T exponential, double y, double logY, out T loss, out T curvature)
        where T : unmanaged, ILanes<T>
        where TKind : struct, IPassKind
    {
        curvature = exponential;
        T residual = y - curvature;
        loss = TKind.Loss ? T.Fma(logY - eta, y, -residual) : default;
        return residual;
    }
}

internal readonly struct GammaLog : ILikelihood
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exponential<T>(T eta, double logY)
        where T : unmanaged, ILanes<T> => LaneMath.ExpOfNegative(T.Min(300, logY - eta));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Row<T, TKind>(T eta, T exponential, double y, double logY, out T loss, out T curvature)
        where T : unmanaged, ILanes<T>
        where TKind : struct, IPassKind
    {
        T logRatio = logY - eta;
        T ratio = exponential;
        T residual = ratio - 1;
        loss = TKind.Expected ? residual * residual * 0.5 : residual - T.Min(300, logRatio);
        curvature = TKind.Expected ? 1 : ratio;
        return residual;
    }
}

internal readonly struct GammaInverse : ILikelihood
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exponential<T>(T eta, double logY)
        where T : unmanaged, ILanes<T> => default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Row<T, TKind>(T eta, T exponential, double y, double logY, out T loss, out T curvature)
        where T : unmanaged, ILanes<T>
        where TKind : struct, IPassKind
    {
        T valid = eta > 1e-150;
        T mean = valid & (1 / eta);
        T residual = T.Fma(eta, y, -1);
        loss = ~valid | (TKind.Expected ? residual * residual * 0.5 : residual - LaneMath.Log(eta * y));
        curvature = mean * mean;
        return mean - y;
    }
}
