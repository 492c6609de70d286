using System.Globalization;

namespace DistBootstrap.Stats.Frames.Expressions;

/// <summary>A parsed expression or formula. <see cref="object.ToString"/> spells it as R would, which names coefficients.</summary>
internal abstract record Syntax
{
    public virtual IReadOnlyList<Syntax> Children => [];

    /// <summary>The variables that it reads, in order of first appearance.</summary>
    public IEnumerable<string> Names() => Walk().OfType<Name>().Select(name => name.Text).Distinct();

    public IEnumerable<Syntax> Walk()
    {
        var pending = new Stack<Syntax>([this]);
        while (pending.TryPop(out Syntax? node))
        {
            yield return node;
            foreach (Syntax child in node.Children.Reverse())
            {
                pending.Push(child);
            }
        }
    }
}

internal sealed record Number(double Value) : Syntax
{
    public override string ToString() => Value.ToString(CultureInfo.InvariantCulture);
}

internal sealed record Truth(bool Value) : Syntax
{
    public override string ToString() => Value ? "TRUE" : "FALSE";
}

internal sealed record Quoted(string Text) : Syntax
{
    public override string ToString() => $"\"{Text.Replace("\\", "\\\\").Replace("\"", "\\\"")}\"";
}

internal sealed record Name(string Text) : Syntax
{
    public override string ToString() => Lexer.IsPlainName(Text) ? Text : $"`{Text.Replace("\\", "\\\\").Replace("`", "\\`")}`";
}

internal sealed record Unary(string Operator, Syntax Operand) : Syntax
{
    public override IReadOnlyList<Syntax> Children => [Operand];

    public override string ToString() => Operator == "not" ? $"not {Operand}" : $"{Operator}{Operand}";
}

internal sealed record Binary(string Operator, Syntax Left, Syntax Right) : Syntax
{
    public override IReadOnlyList<Syntax> Children => [Left, Right];

    public override string ToString() =>
        Operator is "^" or ":" or "/" or "%%" or "%/%" ? $"{Left}{Operator}{Right}" : $"{Left} {Operator} {Right}";
}

internal sealed record Parenthesised(Syntax Inner) : Syntax
{
    public override IReadOnlyList<Syntax> Children => [Inner];

    public override string ToString() => $"({Inner})";
}

internal sealed record Call(string Function, IReadOnlyList<Syntax> Arguments) : Syntax
{
    public override IReadOnlyList<Syntax> Children => Arguments;

    public override string ToString() => $"{Function}({string.Join(", ", Arguments)})";
}

/// <summary>[a, b], (a, b) or c(a, b).</summary>
internal sealed record ListOf(IReadOnlyList<Syntax> Items) : Syntax
{
    public override IReadOnlyList<Syntax> Children => Items;

    public override string ToString() => $"c({string.Join(", ", Items)})";
}

/// <summary>list[position], counted from 1.</summary>
internal sealed record Element(Syntax List, Syntax Position) : Syntax
{
    public override IReadOnlyList<Syntax> Children => [List, Position];

    public override string ToString() => $"{List}[{Position}]";
}
