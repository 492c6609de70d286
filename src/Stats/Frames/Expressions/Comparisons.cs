using System.Globalization;

namespace DistBootstrap.Stats.Frames.Expressions;

/// <summary>Comparisons of numbers, texts and dates.</summary>
internal static class Comparisons
{
    public static Value Compare(Binary test, Scope scope) =>
        Compare(test.Operator, Operand.Of(test.Left, scope), Operand.Of(test.Right, scope), scope);

    /// <summary>R's %in% is never missing. The word "in" is a chain of == and or, and so is missing where its subject is.</summary>
    public static Value Membership(Binary test, Scope scope)
    {
        bool isR = test.Operator == "%in%";
        Operand tested = Operand.Of(test.Left, scope);
        Operand[] items = [.. ((test.Right as ListOf)?.Items ?? [test.Right]).Select(item => Operand.Of(item, scope))];
        if (isR && scope.HasColumns && Array.Find(items, item => item.Value.Varies) is { } column)
        {
            throw new InputException(
                $"{test}: R would search the whole of {column.Syntax}, which is not supported.",
                "List the values, or compare row by row with == and |."
            );
        }

        Operand[] candidates = [.. items.SelectMany(item => isR || item.Syntax is not Name ? item.Split() : [item])];
        bool takesMissing = isR && Array.Exists(candidates, candidate => candidate.Value.IsAbsent);
        Value found = AnyEqual(tested, candidates, scope);
        if (!isR)
        {
            return found;
        }

        double Settle(double isFound, double subject) => isFound == 1 || (takesMissing && double.IsNaN(subject)) ? 1 : 0;
        return Arithmetic.Combine(found, tested.Value, scope, Settle) with { IsLogical = true };
    }

    private static Value AnyEqual(Operand tested, Operand[] candidates, Scope scope)
    {
        static bool IsNumber(Value value) => value is { Levels: null, IsDate: false, Width: 1, IsAbsent: false };
        if (IsNumber(tested.Value) && Array.TrueForAll(candidates, candidate => IsNumber(candidate.Value) && !candidate.Value.Varies))
        {
            HashSet<double> numbers = [.. candidates.Select(candidate => candidate.Value.Data[0])];
            return Among(numbers, tested.Value, wanted: true, scope);
        }

        return candidates.Select(item => Compare("==", tested, item, scope)).Aggregate((a, b) => Arithmetic.Apply("or", a, b, scope));
    }

    private static Value Compare(string symbol, Operand left, Operand right, Scope scope)
    {
        bool orders = symbol is not ("==" or "!=");
        bool ordersTexts = orders && left.Value.Levels is not null && right.Value.Levels is not null;
        if (left.Value.IsDate || right.Value.IsDate || (ordersTexts && (left.IsWrittenDate || right.IsWrittenDate)))
        {
            return Arithmetic.Apply(symbol, left.AsDates(scope), right.AsDates(scope), scope);
        }

        if (left.Value.IsAbsent || right.Value.IsAbsent)
        {
            return Arithmetic.Apply(symbol, left.Value, right.Value, scope);
        }

        return orders ? Arithmetic.Apply(symbol, left.AsNumbers(scope), right.AsNumbers(scope), scope)
            : !left.Value.Varies && right.Value.Varies ? Equality(symbol, right, left, scope)
            : Equality(symbol, left, right, scope);
    }

    private static Value Equality(string symbol, Operand subject, Operand other, Scope scope)
    {
        (Value left, Value right) = (subject.Value, other.Value);
        bool isTruth = right.IsLogical && left.LevelOrder is null;
        if (left.Varies && right is { Varies: false, Width: 1 } && !isTruth && (left.Levels ?? right.Levels) is not null)
        {
            return Match(symbol, subject.Syntax, left, right.Spell(right.Data[0]), scope);
        }

        if (left.Levels is { } levels && right.Levels is { } others)
        {
            double[] codes = [.. others.Select(text => (double)Array.BinarySearch(levels, text, StringComparer.Ordinal))];
            return Arithmetic.Apply(symbol, left, Evaluator.Recode(right, codes, scope), scope);
        }

        return Arithmetic.Apply(symbol, subject.AsNumbers(scope), other.AsNumbers(scope), scope);
    }

    // Text that matches nothing is refused: with != a misspelling would quietly keep every row.
    private static Value Match(string symbol, Syntax syntax, Value column, string text, Scope scope)
    {
        HashSet<double> codes = [.. column.Labels?.Where(label => label.Value == text).Select(label => label.Key) ?? []];
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        if (column.Levels is { } levels)
        {
            codes.UnionWith(Enumerable.Range(0, levels.Length).Where(level => levels[level] == text).Select(level => (double)level));
        }
        else if (codes.Count == 0 && isNumber)
        {
            codes.Add(number);
        }

        if (codes.Count == 0)
        {
            IEnumerable<string> known = [.. column.Levels ?? [], .. column.Labels?.Values ?? []];
            string remedy = known.Any() ? Spelling.Suggest(text, known, "values") : "It holds numbers; for missing ones use missing().";
            throw new InputException($"{syntax} never has the value '{text}'.", remedy);
        }

        return Among(codes, column, wanted: symbol == "==", scope);
    }

    private static Value Among(HashSet<double> codes, Value column, bool wanted, Scope scope)
    {
        double Test(double code) =>
            double.IsNaN(code) ? code
            : codes.Contains(code) == wanted ? 1
            : 0;

        return Arithmetic.Map(column, scope, Test) with { IsLogical = true };
    }

    private sealed record Operand(Syntax Syntax, Value Value)
    {
        public bool IsWrittenDate => Syntax is Quoted quoted && Dates.Parse(quoted.Text) is not null;

        public static Operand Of(Syntax syntax, Scope scope) => new(syntax, Evaluator.Evaluate(syntax, scope));

        public Value AsNumbers(Scope scope) => Evaluator.AsNumbers(Value, Syntax, scope);

        public Value AsDates(Scope scope) => Dates.Of(Value, Syntax, scope);

        /// <summary>The items of a fixed list, one by one.</summary>
        public IEnumerable<Operand> Split() =>
            Value.Varies ? [this] : Value.Data[..Value.Width].Select(entry => this with { Value = Item(entry) });

        private Value Item(double entry) => double.IsNaN(entry) ? Value.Of(entry) : Value with { Data = [entry], Width = 1 };
    }
}
