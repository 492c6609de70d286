using DistBootstrap.Stats.Designs.Units;
using DistBootstrap.Stats.Inference.Fitting;
using DistBootstrap.Stats.Numerics.Matrices;

namespace DistBootstrap.Stats.Inference.NullImposed;

/// <summary>The scores of a hypothesis at its restricted fit, in coordinates where their information is the identity.</summary>
/// <param name="Df">q.</param>
/// <param name="Along">For each of the q coordinates, the score of each group of rows at unit weight.</param>
internal sealed record NullScores(int Df, Func<int, double[]> Along)
{
    /// <summary>A tested direction whose variance is this many times an ordinary one's has lost its rows to separation.</summary>
    private const double LostInformation = 1e9;

    /// <summary>Null when refitting the other parameters would change no unit's score, as in a table.</summary>
    public Nuisance? Nuisance { get; init; }

    /// <summary>Null when the restricted fit has no information on what is tested.</summary>
    public static NullScores? Of(IObjective objective, Profile profile, Fit restricted)
    {
        int size = objective.Size;
        var information = new Cholesky(restricted.Information, size, Cholesky.Rounding);
        double ordinary = Enumerable.Range(0, size).Average(j => restricted.Information[Cholesky.Index(j, j)]);

        // C = J⁻¹N (N′J⁻¹N)^(−½) for the normals N. Orthonormalising L⁻¹N and undoing L gives it, up to a rotation that no test sees.
        List<double[]> white = [];
        foreach (double[] normal in profile.Normals)
        {
            double[] vector = information.Whiten(normal);
            if (!(Vectors.Dot(vector, vector) * ordinary < LostInformation) || !Vectors.Extend(white, vector, 1e-9))
            {
                return null;
            }
        }

        double[][] directions = [.. white.Select(information.Unwhiten)];
        RowScores rows = objective.ScoresAt(restricted.Point);
        return new NullScores(directions.Length, j => rows.Scores.Along(directions[j]))
        {
            Nuisance = directions.Length < size + rows.Profiled.Length ? Nuisance.Of(rows, directions, information) : null,
        };
    }
}

/// <summary>What it takes to refit the untested parameters to a draw, to first order.</summary>
/// <param name="Size">The length of the vectors here.</param>
/// <param name="Scores">The rows' scores.</param>
/// <param name="Pull">For each tested coordinate, how a step in the parameters changes the rows' scores in it.</param>
/// <param name="Step">Makes the matrix that turns a score into the step that the untested parameters take.</param>
internal sealed record Nuisance(int Size, RowVector Scores, Func<int, RowVector> Pull, Func<LaneMatrix> Step)
{
    /// <param name="rows">The rows' scores and informations.</param>
    /// <param name="tested">C.</param>
    /// <param name="information">The factor of J.</param>
    public static Nuisance Of(RowScores rows, double[][] tested, Cholesky information) =>
        new(
            information.Size + rows.Profiled.Length,
            rows.Scores.AddTo,
            j => rows.InformationTimes(tested[j]).AddTo,
            () => StepOf(tested, information, rows.Profiled));

    // J⁻¹ − CC′.
    private static LaneMatrix StepOf(double[][] tested, Cholesky information, double[] profiled)
    {
        int size = information.Size;
        var step = new LaneMatrix(size + profiled.Length, size + profiled.Length);
        foreach ((int k, double own) in profiled.Index().Where(level => level.Item > 0))
        {
            step.SetRow(size + k, [.. new double[size + k], 1 / own]);
        }

        for (int j = 0; j < size; j++)
        {
            double[] row = information.Solve(Vectors.Unit(size, j));
            foreach (double[] direction in tested)
            {
                Vectors.AddScaled(row, -direction[j], direction);
            }

            step.SetRow(j, row);
        }

        return step;
    }
}
