using DistBootstrap.Stats;

namespace DistBootstrap.Data.Delimited;

/// <summary>A problem on a block's current line. The reader adds the file and the line, once it has counted the earlier blocks.</summary>
internal sealed class LineException(Problem problem) : Exception(problem.ToString())
{
    public LineException(Phrase cause, Phrase remedy)
        : this(new Problem(cause, remedy)) { }

    public Problem Problem => problem;
}
