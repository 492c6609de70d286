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
            Nuisance = directions.Length < size + rows.Profiled.Length ? new Nuisance(rows, directions, information) : null,
        };
    }
}

/// <summary>What it takes to refit the untested parameters to a draw, to first order.</summary>
/// <param name="Rows">The rows' scores and informations.</param>
/// <param name="Tested">C.</param>
/// <param name="Information">The factor of J.</param>
internal sealed record Nuisance(RowScores Rows, double[][] Tested, Cholesky Information)
{
    public int Size => Information.Size + Rows.Profiled.Length;

    /// <summary>J⁻¹ − CC′, which turns a score into the step that the untested parameters take.</summary>
    public LaneMatrix Step()
    {
        var step = new LaneMatrix(Size, Size);
        foreach ((int k, double own) in Rows.Profiled.Index().Where(level => level.Item > 0))
        {
            step.SetRow(Information.Size + k, [.. new double[Information.Size + k], 1 / own]);
        }

        for (int j = 0; j < Information.Size; j++)
        {
            double[] row = Information.Solve(Vectors.Unit(Information.Size, j));
            foreach (double[] direction in Tested)
            {
                Vectors.AddScaled(row, -direction[j], direction);
            }

            step.SetRow(j, row);
        }

        return step;
    }
}
