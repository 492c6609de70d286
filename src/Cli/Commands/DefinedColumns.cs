using DistBootstrap.Data.Cells;
using DistBootstrap.Data.Surveys;
using DistBootstrap.Stats.Frames.Expressions;

namespace DistBootstrap.Cli.Commands;

internal static class DefinedColumns
{
    /// <summary>Asks the files for what the definitions read, in place of what they make.</summary>
    public static SurveyRequest Behind(this SurveyRequest request, Definitions definitions)
    {
        (string[] made, string[] inputs) = ([.. definitions.Names], [.. definitions.Inputs]);

        // A weight that is made from one column may still need that column from the replicates' file.
        string? weight = request.MainWeight;
        if (weight is not null && made.Contains(weight) && !inputs.Contains(weight))
        {
            weight = definitions.Behind([weight]).Intersect(inputs).ToArray() is [var only] ? only : null;
        }

        return request with
        {
            Columns = [.. request.Columns.Where(c => !made.Contains(c.Name)), .. inputs.Select(name => (name, ColumnRole.Variable))],
            MainWeight = weight,
        };
    }
}
