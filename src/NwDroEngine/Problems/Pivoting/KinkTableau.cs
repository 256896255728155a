using System.Buffers;
using System.Numerics;
using NwDroEngine.Weighting;

namespace NwDroEngine.Problems.Pivoting;

/// <summary>
/// The simplex method for a sum of kinks, after Barrodale and Roberts: minimise a linear cost plus Σ capₛ·max(slackₛ, 0), where each
/// slack is affine in the unknowns. A slack with an infinite cap is instead a constraint, slackₛ ≥ 0.
/// </summary>
/// <remarks>
/// At a vertex as many slacks are tight as there are unknowns. Each has an edge, which raises it by 1 and keeps the others tight.
/// A row of the tableau holds what an edge adds to every slack and, last, to the cost. One more row holds the vertex itself.
/// A step passes any number of kinks, for as long as the cost falls, so the pivots number about as many as the unknowns.
/// </remarks>
internal sealed class KinkTableau : IDisposable
{
    // In data scaled to 1, a rate below this is rounding.
    private const double LeastRate = 1e-11;

    // Of kinks that are met together, this much added room makes the one with the largest rate the first, and the safest pivot.
    private const double Nudge = 1e-14;

    private readonly double[] _memory;
    private readonly int[] _tight;
    private readonly int _slacks, _width;
    private readonly double _tolerance;

    /// <summary>A tableau of zeros, whose edges are those of free unknowns. A slope within the tolerance counts as level.</summary>
    public KinkTableau(int unknowns, int slacks, double tolerance)
    {
        (_slacks, _width, _tolerance) = (slacks, Lanes.End(slacks + Vector<double>.Count), tolerance);
        _tight = new int[unknowns];
        for (int edge = 0; edge < unknowns; edge++)
        {
            _tight[edge] = -1;
        }

        _memory = ArrayPool<double>.Shared.Rent((unknowns + 4) * _width);
        Array.Clear(_memory, 0, (unknowns + 4) * _width);
    }

    /// <summary>The slacks at the vertex, then its cost.</summary>
    public Span<double> Vertex => Row(_tight.Length);

    public Span<double> Caps => Row(_tight.Length + 1);

    /// <summary>
    /// 1 for a constraint or a kink that is being paid for, −1 for a kink that is not, and 0 for a slack to ignore.
    /// </summary>
    public Span<double> Sides => Row(_tight.Length + 2);

    /// <summary>The slack that each edge releases, or −1 for a free unknown.</summary>
    public int[] Tight => _tight;

    /// <summary>The most by which a multiplier was out of its range when an edge was last chosen.</summary>
    public double Violation { get; private set; }

    private Span<double> Steps => Row(_tight.Length + 3);

    public Span<double> Row(int edge) => _memory.AsSpan(edge * _width, _width);

    public void Dispose() => ArrayPool<double>.Shared.Return(_memory);

    /// <summary>The edge along which the cost falls most steeply, or −1 at the optimum.</summary>
    public int Steepest()
    {
        (int best, double steepest, Violation) = (-1, 0, 0);
        for (int edge = 0; edge < _tight.Length; edge++)
        {
            double fall = -Slope(edge, out _);
            if (fall > _tolerance)
            {
                Violation = Math.Max(Violation, fall);
                double steepness = fall * fall / SquaredLength(edge);
                (best, steepest) = steepness > steepest ? (edge, steepness) : (best, steepest);
            }
        }

        return best;
    }

    /// <summary>Follows an edge to its lowest point. False if it has none, which only rounding can cause.</summary>
    public bool Follow(int edge)
    {
        double slope = Slope(edge, out double direction);
        if (direction > 0 && _tight[edge] >= 0 && Sides[_tight[edge]] < 0)
        {
            Cross(_tight[edge]);
        }

        Span<double> rates = Row(edge), steps = Steps;
        MeasureSteps(rates, direction);
        for (double step; (step = Sums.Least(steps)) < double.MaxValue;)
        {
            int slack = 0;
            while (steps[slack] != step)
            {
                slack++;
            }

            slope += Caps[slack] * Math.Abs(rates[slack]);
            if (slope >= -_tolerance)
            {
                Pivot(edge, slack);
                return true;
            }

            Cross(slack);
            steps[slack] = double.MaxValue;
        }

        return false;
    }

    // The cost's slope along an edge, in its better direction. A tight kink is not being paid for, so raising it costs its cap too.
    private double Slope(int edge, out double direction)
    {
        double rate = _memory[edge * _width + _slacks], cap = _tight[edge] < 0 ? 0 : Caps[_tight[edge]];
        bool isConstraint = double.IsInfinity(cap);
        direction = rate > 0 && !isConstraint ? -1 : 1;
        return direction < 0 ? -rate : isConstraint ? rate : rate + cap;
    }

    // The sides are ±1, but 0 where the cost, the padding and the ignored slacks lie. Two sums hide the latency of an addition.
    private double SquaredLength(int edge)
    {
        ReadOnlySpan<Vector<double>> rate = Lanes.Of(Row(edge)), side = Lanes.Of(Sides)[..rate.Length];
        Vector<double> sum = default, other = default;
        for (int v = 0; v < rate.Length; v++)
        {
            Vector<double> counted = rate[v] * side[v];
            (sum, other) = (other, sum + counted * counted);
        }

        return Vector.Sum(sum + other);
    }

    // How far along the edge each slack reaches zero.
    private void MeasureSteps(ReadOnlySpan<double> rates, double direction)
    {
        ReadOnlySpan<Vector<double>> rate = Lanes.Of(rates), slack = Lanes.Of(Vertex), side = Lanes.Of(Sides);
        Span<Vector<double>> step = Lanes.Of(Steps);
        Vector<double> least = new(LeastRate), nudge = new(Nudge), never = new(double.MaxValue);
        for (int v = 0; v < step.Length; v++)
        {
            Vector<double> closing = side[v] * rate[v] * -direction;
            Vector<double> room = Vector.MaxNative(side[v] * slack[v], Vector<double>.Zero) + nudge;
            step[v] = Vector.ConditionalSelect(Vector.GreaterThan<double>(closing, least), room / closing, never);
        }
    }

    // Starts or stops paying for a kink.
    private void Cross(int slack)
    {
        double cap = (Sides[slack] = -Sides[slack]) * Caps[slack];
        for (int row = 0; row <= _tight.Length * _width; row += _width)
        {
            _memory[row + _slacks] += cap * _memory[row + slack];
        }
    }

    private void Pivot(int edge, int slack)
    {
        if (Sides[slack] > 0 && double.IsFinite(Caps[slack]))
        {
            Cross(slack);
        }

        Span<double> pivot = Row(edge);
        Sums.Divide(pivot, pivot[slack]);
        for (int other = 0; other <= _tight.Length; other++)
        {
            Span<double> row = Row(other);
            if (other != edge && row[slack] != 0)
            {
                Sums.AddMultiple(-row[slack], pivot, row);
            }
        }

        _tight[edge] = slack;
    }
}
