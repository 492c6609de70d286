using System.Globalization;

namespace DistBootstrap.Stats.Designs.Replicates;

/// <summary>A kind of replicate weight, which fixes c in V = c Σ (θ* − θ̂)(θ* − θ̂)′.</summary>
internal sealed record ReplicateType
{
    private static readonly string[] Known = ["bootstrap", "brr", "mean-bootstrap:R", "fay:RHO", "sdr", "jk1", "jackknife"];

    private readonly Func<int, double>? scale;

    private ReplicateType(string name, Func<int, double>? scale) => (Name, this.scale) = (name, scale);

    public static ReplicateType Bootstrap { get; } = new("bootstrap", count => 1.0 / count);

    public static Option<ReplicateType> TypeOption { get; } =
        new(
            "replicate-type",
            "TYPE",
            "bootstrap, brr, fay:RHO or jackknife; for supplied weights also mean-bootstrap:R, sdr or jk1 (bootstrap).",
            Bootstrap,
            (option, texts) => Parse(OptionText.Last(option, texts))
        );

    public static Option<double[]?> ScaleOption { get; } =
        new(
            "replicate-scale",
            "C",
            "The variance multiplier: one number, or for a jackknife one a replicate.",
            null,
            (option, texts) => Array.ConvertAll(OptionText.Names(option, texts), text => OptionText.Number(option, text))
        )
        {
            IsStudyKey = false,
        };

    public string Name { get; }

    /// <summary>Fay's ρ for half-samples, which is 0 for plain ones; null for any other kind.</summary>
    public double? Rho { get; private init; }

    /// <summary>Whether the replicates are random draws, so that a variance from them has Monte Carlo error.</summary>
    public bool IsRandom => Name.Contains("bootstrap", StringComparison.Ordinal);

    /// <summary>Jackknife replicates estimate a variance, but do not mimic the sampling distribution.</summary>
    public bool MimicsSampling => Name is not ("jk1" or "jackknife");

    public static ReplicateType Parse(string text)
    {
        string name = text.Trim().ToLowerInvariant();
        string[] parts = name.Split(':', 2);
        double parameter =
            parts.Length == 2 && double.TryParse(parts[1], NumberStyles.Float, CultureInfo.InvariantCulture, out double x) ? x : double.NaN;
        return (parts[0], parts.Length) switch
        {
            ("bootstrap", 1) => Bootstrap,
            ("brr", 1) => new(name, count => 1.0 / count) { Rho = 0 },
            ("sdr", 1) => new(name, count => 4.0 / count),
            ("jk1", 1) => new(name, count => (count - 1.0) / count),
            ("jackknife", 1) => new(name, null),
            ("fay", _) when parameter is >= 0 and < 1 => new(name, count => 1 / (count * (1 - parameter) * (1 - parameter)))
            {
                Rho = parameter,
            },
            ("fay", _) => throw new InputException($"{TypeOption} {text}: Fay's ρ must be from 0 to under 1.", "Write it as in fay:0.5."),
            ("mean-bootstrap", _) when parameter is >= 1 and < 1e9 => new(name, count => parameter / count),
            ("mean-bootstrap", _) => throw new InputException(
                $"{TypeOption} {text} lacks a number from 1.",
                "Give the number of bootstrap samples averaged in each weight, as in mean-bootstrap:25."
            ),
            _ => throw new InputException(
                $"{TypeOption} {text} is not a type of replicate weight.",
                Spelling.Suggest(name, Known, "types")
            ),
        };
    }

    public override string ToString() => Name;

    /// <summary>One c, or one for each replicate.</summary>
    public double[] Scales(int replicates, double[]? given)
    {
        if (given is null)
        {
            return scale is not null
                ? [scale(replicates)]
                : throw new InputException(
                    $"{TypeOption} jackknife needs {ScaleOption}: one number, or one a replicate, from the agency's guide.",
                    $"For the unstratified delete-one jackknife use {TypeOption} jk1."
                );
        }

        if (given.Length != 1 && (given.Length != replicates || MimicsSampling))
        {
            throw new InputException(
                $"{ScaleOption} has {given.Length} numbers for {replicates} {Name} replicates.",
                "Give one number, or for a jackknife one a replicate."
            );
        }

        return Array.TrueForAll(given, c => c >= 0 && double.IsFinite(c)) && given.Sum() > 0
            ? given
            : throw new InputException($"{ScaleOption} must be positive.", "Take it from the agency's variance formula.");
    }
}
