namespace DistBootstrap.Stats.Designs.Replicates;

/// <summary>A matrix of ±1 with orthogonal columns, the first all ones: Paley's of order p + 1, doubled by Sylvester's rule.</summary>
internal sealed class Hadamard
{
    // Whether each number is a square modulo p. Empty when Sylvester's rule alone gives the order.
    private readonly bool[] isSquare;

    private Hadamard(int order, int prime)
    {
        Order = order;
        isSquare = new bool[prime];
        for (long root = 1; root < prime; root++)
        {
            isSquare[root * root % prime] = true;
        }
    }

    public int Order { get; }

    /// <summary>The smallest that these two rules give, with at least this many columns after the first.</summary>
    public static Hadamard WithColumns(int columns)
    {
        for (int order = (columns / 4 * 4) + 4; ; order += 4)
        {
            if (int.IsPow2(order))
            {
                return new Hadamard(order, 0);
            }

            for (int core = order; core % 4 == 0; core /= 2)
            {
                if (IsPrime(core - 1))
                {
                    return new Hadamard(order, core - 1);
                }
            }
        }
    }

    public int Sign(int row, int column)
    {
        int prime = isSquare.Length;
        (int outerRow, int i) = Math.DivRem(row, prime + 1);
        (int outerColumn, int j) = Math.DivRem(column, prime + 1);
        bool paleyIsNegative = i > 0 && j > 0 && (i == j || isSquare[(j - i + prime) % prime]);
        return paleyIsNegative == int.IsOddInteger(int.PopCount(outerRow & outerColumn)) ? 1 : -1;
    }

    private static bool IsPrime(int number) => Enumerable.Range(2, (int)Math.Sqrt(number) - 1).All(divisor => number % divisor != 0);
}
