using NwDroEngine.Robust;

namespace NwDroEngine;

/// <summary>Describes a custom piecewise-linear cost with its constraints. A call that throws changes nothing.</summary>
public sealed class ModelBuilder
{
    private readonly List<DecisionVariable> _decisions = [], _outcomes = [];
    private readonly List<DecisionConstraint> _constraints = [], _support = [];
    private readonly List<Maximum> _maxima = [];
    private readonly Dictionary<string, Formula> _names = new(StringComparer.Ordinal);

    /// <summary>Adds a quantity to choose.</summary>
    /// <param name="name">A name that no other decision or outcome has.</param>
    /// <param name="lower">Its least value.</param>
    /// <param name="upper">Its greatest value.</param>
    public Formula AddDecision(string name, double lower = double.NegativeInfinity, double upper = double.PositiveInfinity) =>
        Declare(name, new Interval(lower, upper, $"The range of decision {name}"), _decisions,
            Formula.Single(this, _decisions.Count, Formula.None, 1));

    /// <summary>Adds an uncertain quantity: the next column of the sample.</summary>
    /// <param name="name">A name that no other decision or outcome has.</param>
    /// <param name="lower">The least value that it can take.</param>
    /// <param name="upper">The greatest value that it can take.</param>
    public Formula AddOutcome(string name, double lower = double.NegativeInfinity, double upper = double.PositiveInfinity) =>
        Declare(name, new Interval(lower, upper, $"The support of outcome {name}"), _outcomes,
            Formula.Single(this, Formula.None, _outcomes.Count, 1));

    /// <summary>Finds a term by its text: <c>1</c>, the name of a decision or an outcome, or <c>decision*outcome</c>.</summary>
    /// <exception cref="ArgumentException">A name is unknown, or the term is a product of two decisions or two outcomes.</exception>
    public Formula Term(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        string Known() => Diagnosis.Listed([.. _decisions.Concat(_outcomes).Select(variable => variable.Name)]);
        Formula Factor(string name) => _names.GetValueOrDefault(name) ?? (name == "1" ? 1 : throw new ArgumentException(
            $"The term '{text}' has the unknown name '{name}'. The names are {Known()}."));

        return _names.GetValueOrDefault(text) ??
            text.Split('*').Select(part => Factor(part.Trim())).Aggregate((a, b) => a * b);
    }

    /// <summary>Adds the largest of some pieces to the cost. Several calls add up, as for several items under one ball.</summary>
    public void AddMaxOf(params IEnumerable<Formula> pieces)
    {
        ArgumentNullException.ThrowIfNull(pieces);
        Formula[] all = [.. pieces.Select(Own)];
        if (all.Length == 0)
        {
            throw new ArgumentException("A maxOf needs at least one piece.");
        }

        IEnumerable<int> Used(Formula piece) =>
            piece.Terms.Keys.Select(key => key.Outcome)
                .Concat(piece.Minimum.SelectMany(plane => plane.Terms).Select(term => term.Index));

        int[] outcomes = [.. all.SelectMany(Used).Where(outcome => outcome != Formula.None).Distinct().Order()];
        _maxima.Add(new Maximum(outcomes, Array.ConvertAll(all, piece => AsPiece(piece, outcomes))));
    }

    /// <summary>Limits a formula in the decisions.</summary>
    /// <param name="value">The formula.</param>
    /// <param name="lower">Its least value.</param>
    /// <param name="upper">Its greatest value.</param>
    /// <param name="name">What messages call the constraint; by default its number, counted from 1.</param>
    public void AddConstraint(
        Formula value, double lower = double.NegativeInfinity, double upper = double.PositiveInfinity, string? name = null) =>
        _constraints.Add(AsRow(value, lower, upper, $"constraint {name ?? Require.Text(_constraints.Count + 1)}", inDecisions: true));

    /// <summary>Limits a formula in the outcomes: no distribution may put mass where it fails.</summary>
    /// <inheritdoc cref="AddConstraint"/>
    public void AddSupport(
        Formula value, double lower = double.NegativeInfinity, double upper = double.PositiveInfinity, string? name = null) =>
        _support.Add(
            AsRow(value, lower, upper, $"support constraint {name ?? Require.Text(_support.Count + 1)}", inDecisions: false));

    /// <summary>The problem as it now stands.</summary>
    /// <exception cref="ArgumentException">There is no outcome or no cost, or the support is empty.</exception>
    public RobustModel Build()
    {
        if (_outcomes.Count == 0 || _maxima.Count == 0)
        {
            throw new ArgumentException(
                _outcomes.Count == 0 ? "The model has no outcome." : "The model has no cost: it needs a maxOf.");
        }

        if (_support.Count > 0 &&
            Diagnosis.Conflict([.. _outcomes], [.. _support], [.. _outcomes], CancellationToken.None) is { } conflict)
        {
            throw new ArgumentException("The support is empty. " + conflict);
        }

        var support = new Support([.. _outcomes.Select(outcome => outcome.Bounds)],
            [.. _support.Where(row => row.Value.Terms.Length > 0).SelectMany(FacesOf)]);
        return new RobustModel(
            new CostModel([.. _decisions], [.. _constraints], [.. _maxima], support), [.. _outcomes.Select(outcome => outcome.Name)]);
    }

    internal string NameOf((int Decision, int Outcome) term) => term switch
    {
        (Formula.None, Formula.None) => "1",
        (Formula.None, _) => _outcomes[term.Outcome].Name,
        (_, Formula.None) => _decisions[term.Decision].Name,
        _ => $"{_decisions[term.Decision].Name}*{_outcomes[term.Outcome].Name}",
    };

    private static IEnumerable<Face> FacesOf(DecisionConstraint row)
    {
        if (double.IsFinite(row.Limits.Upper))
        {
            yield return new Face(row.Name, row.Value - new Affine(row.Limits.Upper));
        }

        if (double.IsFinite(row.Limits.Lower))
        {
            yield return new Face(row.Name, new Affine(row.Limits.Lower) - row.Value);
        }
    }

    private static Piece AsPiece(Formula piece, int[] outcomes)
    {
        ILookup<int, Affine> byOutcome = piece.Terms.ToLookup(
            term => term.Key.Outcome,
            term => term.Key.Decision == Formula.None ? new Affine(term.Value) : Affine.Of(term.Key.Decision, term.Value));
        return new Piece(
            Array.ConvertAll(outcomes, outcome => Affine.Sum(byOutcome[outcome])),
            Affine.Sum(byOutcome[Formula.None]),
            Array.ConvertAll(piece.Minimum, plane => plane.Within(outcomes)));
    }

    private Formula Declare(string name, Interval bounds, List<DecisionVariable> list, Formula formula)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (name.Trim() is "" or "1" || !_names.TryAdd(name, formula))
        {
            throw new ArgumentException(
                _names.ContainsKey(name) ? $"The name {name} is used twice." : $"'{name}' cannot be a name.", nameof(name));
        }

        list.Add(new DecisionVariable(name, bounds));
        return formula;
    }

    private DecisionConstraint AsRow(Formula value, double lower, double upper, string name, bool inDecisions)
    {
        string subject = Diagnosis.Capitalised(name);
        return Own(value).Minimum.Length == 0
            ? new DecisionConstraint(name, value.Linear(inDecisions, subject), new Interval(lower, upper, $"The range of {name}"))
            : throw new ArgumentException($"{subject} holds a minOf, which only a piece of the cost may.", nameof(value));
    }

    private Formula Own(Formula formula)
    {
        ArgumentNullException.ThrowIfNull(formula);
        return formula.Owner is null || formula.Owner == this
            ? formula
            : throw new ArgumentException("The formula belongs to another model.");
    }
}
