using System.Numerics;
using NwDroEngine.Lp.FriendApi;
using NwDroEngine.Weighting;

namespace NwDroEngine.Problems.Portfolios;

/// <summary>The exact line search.</summary>
internal sealed partial class ActiveSetMethod
{
    // Of limits that are met together, this much added room makes the one with the largest rate the first, and the safest pivot.
    private const double Nudge = 1e-15;

    // The steps to the kinks are kept in blocks of this many vectors, each with its least, so that the next kink is found quickly.
    private const int Block = 8;

    private readonly double[] _steps, _blockSteps;

    private enum Stop
    {
        Breakpoint,
        Tie,
        Row,
    }

    // Follows the direction to the least cost on it, and adds what stops it there to the working set.
    private Descent? Step(double length)
    {
        Span<double> direction = _direction.AsSpan(0, Free);
        _rates.AsSpan().Clear();
        DenseProducts.AddCombination(_columns, _height, 1, direction, _rates);
        var curve = new NormCurve(length, _lengthPrice, _x.AsSpan(1, Free - 1), direction[1..]);
        double slope = _slope - curve.InitialSlope, level = -SlopeTolerance * 0.5, passed = 0;
        Limit limit = FirstLimit(direction);
        MeasureKinks();
        while (true)
        {
            (int entry, double step) = NextKink();
            double lowest = curve.Minimiser(slope, level);
            if (limit.Step <= Math.Min(lowest, step))
            {
                if (double.IsInfinity(limit.Step))
                {
                    return Descent.Ray;
                }

                slope += RiseAt(limit);
                if (!(curve.Minimiser(slope, level) > limit.Step))
                {
                    Advance(direction, Math.Max(limit.Step, passed));
                    return Meet(limit) ? null : Descent.Failed;
                }

                PassBreakpoint(limit);
                (passed, limit) = (limit.Step, FirstLimit(direction));
                continue;
            }

            if (!(lowest > step))
            {
                Advance(direction, Math.Max(lowest, passed));
                return double.IsNaN(lowest) ? Descent.Failed : null;
            }

            slope += _caps[entry] * Math.Abs(_rates[entry]);
            if (curve.Minimiser(slope, level) <= step)
            {
                Advance(direction, step);
                return Tighten(entry, 0, 0) ? null : Descent.Failed;
            }

            Cross(entry);
            Pass(entry);
            passed = step;
        }
    }

    private void Advance(ReadOnlySpan<double> direction, double step)
    {
        Sums.AddMultiple(step, direction, _x);
        Sums.AddMultiple(step, _rates, _values);
    }

    // How much the slope rises if the step goes on past a limit. That is finite only where a free asset meets its holding or zero inside
    // its bounds, and the kink is in no row of the working set.
    private double RiseAt(Limit limit)
    {
        if (limit.Kind != Stop.Breakpoint || limit.Index == _largestAt)
        {
            return double.PositiveInfinity;
        }

        int j = _variables[limit.Index];
        double price = (limit.Value == _mandate.Holdings[j] ? KinkPrice(Mandate.TurnoverRow) : 0) +
            (limit.Value == 0 ? KinkPrice(Mandate.GrossRow) : 0);
        return limit.Value > _mandate.Bounds[j].Lower && limit.Value < _mandate.Bounds[j].Upper
            ? 2 * price * Math.Abs(_direction[limit.Index])
            : double.PositiveInfinity;
    }

    private double KinkPrice(int row) => _isTightRow[row] ? double.PositiveInfinity : ConvexPrice(row);

    // Moves a free asset on to its next segment. A row that bends there takes the line that it follows beyond the kink.
    private void PassBreakpoint(Limit limit)
    {
        (int c, int j) = (limit.Index, _variables[limit.Index]);
        double sign = _direction[c] > 0 ? 1 : -1;
        (_lows[c], _highs[c]) = Segment(j, limit.Value, sign);
        for (int row = Mandate.TurnoverRow; row <= Mandate.GrossRow; row++)
        {
            if (limit.Value == (row == Mandate.TurnoverRow ? _mandate.Holdings[j] : 0))
            {
                double bend = 2 * Math.Abs(_direction[c]);
                (_columns[(c * _height) + row], _rates[row], _values[row]) = (sign, _rates[row] + bend, _values[row] - (bend * limit.Step));
            }
        }
    }

    private bool Meet(Limit limit) => limit.Kind switch
    {
        Stop.Row => Tighten(limit.Index, limit.Value, 0),
        Stop.Tie when _largestAt >= 0 => JoinLargest(limit.Index, limit.Value),
        Stop.Tie => Fix(limit.Index, limit.Value * _largest),
        _ => Fix(limit.Index, limit.Value),
    };

    // The ratio test over the free variables and the rows. A broken row stops the step where it is met.
    private Limit FirstLimit(ReadOnlySpan<double> direction)
    {
        var first = new Limit(double.PositiveInfinity, double.PositiveInfinity, Stop.Row, -1, 0);
        (double largest, double largestRate) = (LargestSize, _largestAt < 0 ? 0 : direction[_largestAt]);
        for (int c = 1; c < direction.Length; c++)
        {
            double rate = direction[c], end = rate > 0 ? _highs[c] : _lows[c];
            Consider(ref first, rate > 0 ? end - _x[c] : _x[c] - end, Math.Abs(rate), Stop.Breakpoint, c, end);
            if (_largestPrice > 0 && c != _largestAt)
            {
                double sign = _lows[c] >= 0 ? 1 : -1;
                Consider(ref first, largest - (sign * _x[c]), (sign * rate) - largestRate, Stop.Tie, c, sign);
            }
        }

        for (int row = 0; row < _isTightRow.Length; row++)
        {
            double rate = _rates[row];
            if (!_isTightRow[row] && rate * _sides[row] <= 0)
            {
                double end = (rate > 0) == (_sides[row] == 0) ? _mandate.Limits[row].Upper : _mandate.Limits[row].Lower;
                Consider(ref first, rate > 0 ? end - _values[row] : _values[row] - end, Math.Abs(rate), Stop.Row, row, end);
            }
        }

        return first;
    }

    private static void Consider(ref Limit first, double room, double rate, Stop kind, int index, double value)
    {
        room = double.MaxNative(room, 0);
        if (room + Nudge < first.Rank * rate && rate > LeastRate)
        {
            first = new Limit((room + Nudge) / rate, room / rate, kind, index, value);
        }
    }

    // How far along the direction each sample reaches its kink.
    private void MeasureKinks()
    {
        ReadOnlySpan<Vector<double>> rate = Lanes.Of(_rates.AsSpan(_firstSample)), value = Lanes.Of(_values.AsSpan(_firstSample));
        ReadOnlySpan<Vector<double>> side = Lanes.Of(_sides.AsSpan(_firstSample));
        Span<Vector<double>> step = Lanes.Of(_steps.AsSpan()), blocks = Lanes.Of(_blockSteps.AsSpan());
        Vector<double> least = new(-LeastRate), never = new(double.PositiveInfinity);
        for (int block = 0, v = 0; block < blocks.Length; block++)
        {
            Vector<double> first = never;
            for (int end = Math.Min(v + Block, step.Length); v < end; v++)
            {
                Vector<double> opening = side[v] * rate[v];
                Vector<double> room = Vector.MaxNative(-value[v] / rate[v], Vector<double>.Zero);
                first =
                    Vector.MinNative(first, step[v] = Vector.ConditionalSelect(Vector.LessThan<double>(opening, least), room, never));
            }

            blocks[block] = first;
        }
    }

    // Each lane of a block holds the least of that lane's steps.
    private (int Entry, double Step) NextKink()
    {
        double step = _blockSteps.Length == 0 ? double.PositiveInfinity : Sums.Least(_blockSteps);
        if (!double.IsFinite(step))
        {
            return (-1, step);
        }

        int place = Place(_blockSteps, step), k = FirstOfLane(place);
        while (_steps[k] != step)
        {
            k += Vector<double>.Count;
        }

        return (_firstSample + k, step);
    }

    // The library's search would compare NaNs too, and one number at a time.
    private static int Place(ReadOnlySpan<double> steps, double step)
    {
        ReadOnlySpan<Vector<double>> vectors = Lanes.Of(steps);
        int place = 0;
        while (!Vector.EqualsAny(vectors[place], new Vector<double>(step)))
        {
            place++;
        }

        for (place *= Vector<double>.Count; steps[place] != step;)
        {
            place++;
        }

        return place;
    }

    private static int FirstOfLane(int place) => (Lanes.End(place) * Block) + (place % Vector<double>.Count);

    private void Pass(int entry)
    {
        int k = entry - _firstSample, place = Lanes.End(k / Block) + (k % Vector<double>.Count);
        double least = _steps[k] = double.PositiveInfinity;
        for (int at = FirstOfLane(place), left = Block; left > 0 && at < _steps.Length; at += Vector<double>.Count, left--)
        {
            least = double.MinNative(least, _steps[at]);
        }

        _blockSteps[place] = least;
    }

    /// <summary>
    /// What a step would meet: its rank among the limits, its length, and the variable or row with the value it would take.
    /// </summary>
    private readonly record struct Limit(double Rank, double Step, Stop Kind, int Index, double Value);

    /// <summary>The term P·‖z + θp‖₂ along a direction p: a hyperbola in θ, or nothing.</summary>
    private readonly struct NormCurve
    {
        private readonly double _steepest, _speed, _start, _offset;

        public NormCurve(double length, double price, ReadOnlySpan<double> shares, ReadOnlySpan<double> direction)
        {
            _speed = length > 0 ? Math.Sqrt(Sums.OfSquares(direction)) : 0;
            if (_speed > 0)
            {
                (_steepest, _start) = (price * _speed, Sums.OfProducts(shares, direction) / _speed);
                _offset = Math.Sqrt(Math.Max(0, (length - _start) * (length + _start)));
                InitialSlope = _steepest * _start / length;
            }
        }

        public double InitialSlope { get; }

        /// <summary>The step at which the term plus a linear slope is least. A slope above the given level counts as flat.</summary>
        public double Minimiser(double slope, double level)
        {
            if (Math.Abs(slope) >= _steepest)
            {
                return slope + _steepest < level ? double.PositiveInfinity : 0;
            }

            double ratio = -slope / _steepest;
            return ((_offset * ratio / Math.Sqrt((1 - ratio) * (1 + ratio))) - _start) / _speed;
        }
    }
}
