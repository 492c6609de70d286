using System.Text;

namespace DistBootstrap.Data.Layouts;

/// <summary>Gathers the pieces of a program into statements that know their first line.</summary>
internal sealed class StatementBuilder(string file)
{
    private readonly StringBuilder text = new();
    private int line = 1;
    private int firstLine;

    public List<Statement> Statements { get; } = [];

    public bool IsAtStart => text.Length == 0;

    public void Append(ReadOnlySpan<char> piece)
    {
        if (IsAtStart)
        {
            int blanks = piece.Length - piece.TrimStart().Length;
            firstLine = line += piece[..blanks].Count('\n');
            piece = piece[blanks..];
        }

        text.Append(piece);
        line += piece.Count('\n');
    }

    public void Comment(ReadOnlySpan<char> piece) => Append(" " + new string('\n', piece.Count('\n')));

    public void End()
    {
        if (!IsAtStart)
        {
            Statements.Add(new Statement(file, firstLine, text.ToString().TrimEnd()));
            text.Clear();
        }
    }
}
