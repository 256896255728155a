using System.Globalization;

namespace NwDroEngine.Lp;

/// <summary>
/// A sum of variables times numbers, plus a constant, written with the usual operators. It is immutable, and each operator takes
/// constant time, so a long sum can be built with <c>+=</c>.
/// </summary>
public class LinearExpression
{
    // The value is _leftFactor·_left + _rightFactor·_right. A variable or a constant is a leaf.
    private readonly LinearExpression? _left, _right;
    private readonly double _leftFactor, _rightFactor;
    private readonly int _depth;

    private protected LinearExpression(double constant) => Constant = Checked(constant);

    private LinearExpression(double leftFactor, LinearExpression left, double rightFactor = 0, LinearExpression? right = null)
    {
        ArgumentNullException.ThrowIfNull(left);
        (_leftFactor, _left, _rightFactor, _right) = (Checked(leftFactor), left, rightFactor, right);
        _depth = 1 + Math.Max(left._depth, right?._depth ?? 0);
        Constant = (leftFactor * left.Constant) + (rightFactor * right?.Constant ?? 0);
    }

    /// <summary>The value when every variable is zero. <see cref="Flatten"/> checks that it is finite.</summary>
    internal double Constant { get; }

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
        Compare(left, RelationSense.AtMost, right);

    /// <summary>The condition that the left side is at least the right.</summary>
    public static LinearRelation operator >=(LinearExpression left, LinearExpression right) =>
        Compare(left, RelationSense.AtLeast, right);

    /// <summary>The sum of any number of expressions.</summary>
    public static LinearExpression Sum(IEnumerable<LinearExpression> addends)
    {
        ArgumentNullException.ThrowIfNull(addends);
        return addends.Aggregate(new LinearExpression(0), (sum, addend) => sum + addend);
    }

    /// <summary>The condition that this expression equals another.</summary>
    public LinearRelation EqualTo(LinearExpression other) => Compare(this, RelationSense.Equal, other);

    /// <summary>The condition that this expression lies in a range. Either end may be infinite.</summary>
    public LinearRelation Between(double lower, double upper) => double.IsNaN(lower) || double.IsNaN(upper)
        ? throw new ArgumentException("An end of the range is NaN.", double.IsNaN(lower) ? nameof(lower) : nameof(upper))
        : new(this, Constant, LinearRelation.SenseOf(lower, upper), (lower, upper));

    /// <summary>
    /// The coefficient of each variable. Factors are pushed down from the deepest node first, so a part that is
    /// used many times is still visited once, and no recursion is needed.
    /// </summary>
    internal List<(Variable Variable, double Coefficient)> Flatten()
    {
        Dictionary<LinearExpression, double> factors = [];
        PriorityQueue<LinearExpression, int> pending = new();
        void Push(LinearExpression? node, double factor)
        {
            if (node is not null)
            {
                bool isKnown = factors.TryGetValue(node, out double earlier);
                factors[node] = earlier + factor;
                if (!isKnown)
                {
                    pending.Enqueue(node, -node._depth);
                }
            }
        }

        List<(Variable, double)> terms = [];
        Checked(Constant);
        for (Push(this, 1); pending.TryDequeue(out LinearExpression? node, out _);)
        {
            double factor = Checked(factors[node]);
            Push(node._left, factor * node._leftFactor);
            Push(node._right, factor * node._rightFactor);
            if (node is Variable variable)
            {
                terms.Add((variable, factor));
            }
        }

        return terms;
    }

    /// <summary>A constant of 1e20 or more on the left is no limit either, whatever the right side's constant takes from it.</summary>
    private static LinearRelation Compare(LinearExpression left, RelationSense sense, LinearExpression right)
    {
        LinearExpression difference = left - right;
        (double leftLimit, double rightLimit) = (LinearProgram.AsBound(left.Constant), LinearProgram.AsBound(right.Constant));
        double side = double.IsInfinity(leftLimit) && double.IsFinite(rightLimit) ? -leftLimit : rightLimit;
        return new(difference, left.Constant, sense, LinearRelation.Bounds(sense, side));
    }

    private static double Checked(double value) => double.IsFinite(value)
        ? value
        : throw new ArgumentException(
            string.Create(CultureInfo.InvariantCulture, $"A number in an expression must be finite, but is {value}."));
}

internal enum RelationSense
{
    AtMost,
    AtLeast,
    Equal,
    Range,
}

/// <summary>A condition on an expression, ready for <see cref="LpModel.AddConstraint"/>.</summary>
public sealed class LinearRelation
{
    internal LinearRelation(
        LinearExpression expression, double leftConstant, RelationSense sense, (double Lower, double Upper) bounds) =>
        (Expression, LeftConstant, Sense, Lower, Upper) =
            (expression, leftConstant, sense, LinearProgram.AsBound(bounds.Lower), LinearProgram.AsBound(bounds.Upper));

    /// <summary>The left side less the right. Its variables' terms, plus <see cref="LeftConstant"/>, lie within the bounds.</summary>
    internal LinearExpression Expression { get; }

    internal double LeftConstant { get; }

    internal RelationSense Sense { get; }

    internal double Lower { get; }

    internal double Upper { get; }

    internal static (double Lower, double Upper) Bounds(RelationSense sense, double side) => (
        sense == RelationSense.AtMost ? double.NegativeInfinity : side,
        sense == RelationSense.AtLeast ? double.PositiveInfinity : side);

    internal static RelationSense SenseOf(double lower, double upper) =>
        (double.IsFinite(LinearProgram.AsBound(lower)), double.IsFinite(LinearProgram.AsBound(upper))) switch
        {
            (false, true) => RelationSense.AtMost,
            (true, false) => RelationSense.AtLeast,
            _ => lower == upper ? RelationSense.Equal : RelationSense.Range,
        };
}
