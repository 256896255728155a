using System.Globalization;
using System.Runtime.InteropServices;

namespace NwDroEngine.Lp;

/// <summary>
/// A sum of variables times numbers, plus a constant, written with the usual operators. It is immutable, and each operator takes
/// constant time, so a long sum can be built with <c>+=</c>.
/// </summary>
public class LinearExpression
{
    // The value is _constant + _leftFactor·_left + _rightFactor·_right; a variable is a leaf.
    private readonly LinearExpression? _left, _right;
    private readonly double _leftFactor, _rightFactor, _constant;
    private readonly int _depth;

    private protected LinearExpression(double constant) => _constant = Checked(constant);

    private LinearExpression(double leftFactor, LinearExpression left, double rightFactor = 0, LinearExpression? right = null)
    {
        ArgumentNullException.ThrowIfNull(left);
        (_leftFactor, _left, _rightFactor, _right) = (Checked(leftFactor), left, rightFactor, right);
        _depth = 1 + Math.Max(left._depth, right?._depth ?? 0);
    }

    /// <summary>A constant.</summary>
    public static implicit operator LinearExpression(double constant) => new(constant);

    /// <summary>The sum.</summary>
    public static LinearExpression operator +(LinearExpression left, LinearExpression right) =>
        new(1, left, 1, right ?? throw new ArgumentNullException(nameof(right)));

    /// <summary>The difference.</summary>
    public static LinearExpression operator -(LinearExpression left, LinearExpression right) =>
        new(1, left, -1, right ?? throw new ArgumentNullException(nameof(right)));

    /// <summary>The negation.</summary>
    public static LinearExpression operator -(LinearExpression expression) => new(-1, expression);

    /// <summary>A multiple.</summary>
    public static LinearExpression operator *(double factor, LinearExpression expression) => new(factor, expression);

    /// <summary>A multiple.</summary>
    public static LinearExpression operator *(LinearExpression expression, double factor) => new(factor, expression);

    /// <summary>A fraction.</summary>
    public static LinearExpression operator /(LinearExpression expression, double divisor) => new(1 / divisor, expression);

    /// <summary>The condition that the left side is at most the right.</summary>
    public static LinearRelation operator <=(LinearExpression left, LinearExpression right) =>
        Compare(left, right, double.NegativeInfinity, 0);

    /// <summary>The condition that the left side is at least the right.</summary>
    public static LinearRelation operator >=(LinearExpression left, LinearExpression right) =>
        Compare(left, right, 0, double.PositiveInfinity);

    /// <summary>The sum of any number of expressions.</summary>
    public static LinearExpression Sum(IEnumerable<LinearExpression> addends)
    {
        ArgumentNullException.ThrowIfNull(addends);
        return addends.Aggregate(new LinearExpression(0), (sum, addend) => sum + addend);
    }

    /// <summary>The condition that this expression equals another.</summary>
    public LinearRelation EqualTo(LinearExpression other) => new(this - other, 0, 0);

    /// <summary>The condition that this expression lies in a range. Either end may be infinite.</summary>
    public LinearRelation Between(double lower, double upper) => double.IsNaN(lower) || double.IsNaN(upper)
        ? throw new ArgumentException("An end of the range is NaN.", double.IsNaN(lower) ? nameof(lower) : nameof(upper))
        : new(this, LinearProgram.AsBound(lower), LinearProgram.AsBound(upper));

    /// <summary>
    /// The coefficient of each variable, and the constant. Factors are pushed down from the deepest node first, so a part that is
    /// used many times is still visited once, and no recursion is needed.
    /// </summary>
    internal (List<(Variable Variable, double Coefficient)> Terms, double Constant) Flatten()
    {
        Dictionary<LinearExpression, double> factors = [];
        PriorityQueue<LinearExpression, int> pending = new();
        void Push(LinearExpression? node, double factor)
        {
            if (node is not null)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(factors, node, out bool isKnown) += factor;
                if (!isKnown)
                {
                    pending.Enqueue(node, -node._depth);
                }
            }
        }

        List<(Variable, double)> terms = [];
        double constant = 0;
        for (Push(this, 1); pending.TryDequeue(out LinearExpression? node, out _);)
        {
            double factor = Checked(factors[node]);
            constant += factor * node._constant;
            Push(node._left, factor * node._leftFactor);
            Push(node._right, factor * node._rightFactor);
            if (node is Variable variable)
            {
                terms.Add((variable, factor));
            }
        }

        return (terms, Checked(constant));
    }

    /// <summary>A side that stands for no limit is made infinite now, before the other side's constant can shrink it.</summary>
    private static LinearRelation Compare(LinearExpression left, LinearExpression right, double lower, double upper)
    {
        LinearExpression difference = left - right;
        double limit = LinearProgram.AsBound(right._constant) - LinearProgram.AsBound(left._constant);
        return double.IsInfinity(limit)
            ? new(difference, lower == 0 ? limit : lower, upper == 0 ? limit : upper)
            : new(difference, lower, upper);
    }

    private static double Checked(double value) => double.IsFinite(value)
        ? value
        : throw new ArgumentException(
            string.Create(CultureInfo.InvariantCulture, $"A number in an expression must be finite, but is {value}."));
}

/// <summary>A condition on an expression, ready for <see cref="LpModel.AddConstraint"/>.</summary>
public sealed class LinearRelation
{
    internal LinearRelation(LinearExpression expression, double lower, double upper) =>
        (Expression, Lower, Upper) = (expression, lower, upper);

    internal LinearExpression Expression { get; }

    internal double Lower { get; }

    internal double Upper { get; }
}
