using System.Collections.Immutable;
using NwDroEngine.Robust;

namespace NwDroEngine;

/// <summary>
/// An immutable expression in the decisions and outcomes of one <see cref="ModelBuilder"/>. Its terms are numbers times 1, a
/// decision, an outcome, or a decision times an outcome; it may also hold a <see cref="MinOf"/>.
/// </summary>
public sealed class Formula
{
    /// <summary>Stands for the missing factor of a term.</summary>
    internal const int None = -1;

    private Formula(ModelBuilder? owner, ImmutableSortedDictionary<(int Decision, int Outcome), double> terms, Affine[] minimum)
    {
        (Owner, Terms, Minimum) = (owner, terms, minimum);
    }

    internal ModelBuilder? Owner { get; }

    internal ImmutableSortedDictionary<(int Decision, int Outcome), double> Terms { get; }

    /// <summary>Functions of the outcomes whose least is added, if there are any.</summary>
    internal Affine[] Minimum { get; }

    /// <summary>A constant.</summary>
    public static implicit operator Formula(double constant) => Single(null, None, None, constant);

    /// <summary>The sum.</summary>
    public static Formula operator +(Formula left, Formula right)
    {
        ModelBuilder? owner = CommonOwner(left, right);
        (Formula large, Formula small) = left.Terms.Count >= right.Terms.Count ? (left, right) : (right, left);
        ImmutableSortedDictionary<(int, int), double> terms = large.Terms;
        foreach (((int, int) key, double coefficient) in small.Terms)
        {
            double sum = Checked(owner, key, terms.GetValueOrDefault(key) + coefficient);
            terms = sum == 0 ? terms.Remove(key) : terms.SetItem(key, sum);
        }

        return new Formula(owner, terms, Maximum.AddMinima(left.Minimum, right.Minimum));
    }

    /// <summary>The difference.</summary>
    public static Formula operator -(Formula left, Formula right) => left + -right;

    /// <summary>The negation.</summary>
    public static Formula operator -(Formula formula) => -1 * formula;

    /// <summary>The product, which may pair a decision with an outcome but not two of a kind.</summary>
    /// <exception cref="ArgumentException">The product is not linear in the decisions, or not concave in the outcomes.</exception>
    public static Formula operator *(Formula left, Formula right)
    {
        ModelBuilder? owner = CommonOwner(left, right);
        Formula product = new(owner, left.Terms.Clear(), [.. ScaledMinimum(left, right), .. ScaledMinimum(right, left)]);
        foreach (((int Decision, int Outcome) a, double x) in left.Terms)
        {
            foreach (((int Decision, int Outcome) b, double y) in right.Terms)
            {
                if ((a.Decision != None && b.Decision != None) || (a.Outcome != None && b.Outcome != None))
                {
                    string kind = a.Decision != None && b.Decision != None ? "decisions" : "outcomes";
                    throw new ArgumentException(
                        $"The term {owner!.NameOf(a)}*{owner.NameOf(b)} is a product of two {kind}. A decision may multiply only an outcome.");
                }

                product += Single(owner, Math.Max(a.Decision, b.Decision), Math.Max(a.Outcome, b.Outcome), x * y);
            }
        }

        return product;
    }

    /// <summary>A fraction.</summary>
    public static Formula operator /(Formula formula, double divisor) => formula * (1 / divisor);

    /// <summary>The least of some formulas in the outcomes alone: a concave term, such as a loss that is capped.</summary>
    public static Formula MinOf(params IEnumerable<Formula> formulas)
    {
        ArgumentNullException.ThrowIfNull(formulas);
        Formula owned = 0;
        List<Affine> planes = [];
        foreach (Formula formula in formulas)
        {
            owned = Single(CommonOwner(owned, formula), None, None, 0);
            planes.AddRange(Maximum.AddMinima([formula.Linear(inDecisions: false, "A minOf")], formula.Minimum));
        }

        return planes.Count > 0
            ? new Formula(owned.Owner, owned.Terms, [.. planes])
            : throw new ArgumentException("A minOf needs at least one term.");
    }

    /// <summary>The sum of any number of formulas.</summary>
    public static Formula Sum(IEnumerable<Formula> addends)
    {
        ArgumentNullException.ThrowIfNull(addends);
        return addends.Aggregate((Formula)0, (sum, addend) => sum + addend);
    }

    internal static Formula Single(ModelBuilder? owner, int decision, int outcome, double coefficient)
    {
        var terms = ImmutableSortedDictionary<(int, int), double>.Empty;
        return new Formula(
            owner, Checked(owner, (decision, outcome), coefficient) == 0 ? terms : terms.Add((decision, outcome), coefficient), []);
    }

    /// <summary>The terms as a function of the decisions alone or the outcomes alone; the subject is named if they are not.</summary>
    internal Affine Linear(bool inDecisions, string subject)
    {
        List<Term> terms = [];
        foreach (((int Decision, int Outcome) key, double coefficient) in Terms.Remove((None, None)))
        {
            terms.Add((inDecisions ? key.Outcome : key.Decision) == None
                ? new Term(inDecisions ? key.Decision : key.Outcome, coefficient)
                : throw new ArgumentException(
                    $"{subject} may hold only {(inDecisions ? "decisions" : "outcomes")}, but has the term {Owner!.NameOf(key)}."));
        }

        return new Affine(Terms.GetValueOrDefault((None, None)), [.. terms]);
    }

    private static Affine[] ScaledMinimum(Formula formula, Formula factor)
    {
        if (formula.Minimum.Length == 0)
        {
            return [];
        }

        double number = factor.Terms.GetValueOrDefault((None, None));
        return number >= 0 && factor.Minimum.Length == 0 && factor.Terms.Count == (number > 0 ? 1 : 0)
            ? Array.ConvertAll(formula.Minimum, plane => number * plane)
            : throw new ArgumentException(
                "A minOf may be added, or multiplied by a number that is not negative. Write its negative as a maximum.");
    }

    private static ModelBuilder? CommonOwner(Formula left, Formula right)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        return left.Owner is null || right.Owner is null || left.Owner == right.Owner
            ? left.Owner ?? right.Owner
            : throw new ArgumentException("The formulas belong to different models.");
    }

    private static double Checked(ModelBuilder? owner, (int, int) key, double coefficient)
    {
        if (!double.IsFinite(coefficient))
        {
            string subject = owner is null ? "A number in a formula" : "The coefficient of " + owner.NameOf(key);
            throw new ArgumentException($"{subject} must be finite, but is {Require.Text(coefficient)}.");
        }

        return coefficient;
    }
}
