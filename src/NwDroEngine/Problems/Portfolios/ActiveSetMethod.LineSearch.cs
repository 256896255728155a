using System.Numerics;
using NwDroEngine.Compat;
using NwDroEngine.Lp.FriendApi;
using NwDroEngine.Weighting;

namespace NwDroEngine.Problems.Portfolios;

/// <summary>The exact line search.</summary>
internal sealed partial class ActiveSetMethod
{
    // The steps to the kinks are kept in blocks of this many vectors, each with its least and the place of that, so that
    // the next kink is found quickly.
    private const int Block = 8;

    private readonly double[] _steps, _blockSteps, _blockPlaces;

    // Follows the direction to the least cost on it, and adds what stops it there to the working set.
    private Descent? Step(double length)
    {
        Span<double> direction = _direction.AsSpan(0, Free);
        _rates.AsSpan().Clear();
        DenseProducts.AddCombination(_columns, _height, 1, direction, _rates);
        var curve = new NormCurve(length, _lengthPrice, _x.AsSpan(1, Free - 1), direction[1..]);
        double slope = _slope - curve.InitialSlope, level = -SlopeTolerance * 0.5, passed = 0;
        Limit limit = FirstLimit();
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
                (passed, limit) = (limit.Step, FirstLimit());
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

    // How far along the direction each sample reaches its kink.
    private void MeasureKinks()
    {
        ReadOnlySpan<Vector<double>> rate = Lanes.Of(_rates.AsSpan(_firstSample)), value = Lanes.Of(_values.AsSpan(_firstSample));
        ReadOnlySpan<Vector<double>> side = Lanes.Of(_sides.AsSpan(_firstSample));
        Span<Vector<double>> step = Lanes.Of(_steps.AsSpan()), blocks = Lanes.Of(_blockSteps.AsSpan());
        Span<Vector<double>> blockPlaces = Lanes.Of(_blockPlaces.AsSpan());
        Vector<double> least = new(-LeastRate), never = new(double.PositiveInfinity), place = default;
        for (int block = 0, v = 0; block < blocks.Length; block++)
        {
            Vector<double> first = never, firstPlace = place;
            for (int end = Math.Min(v + Block, step.Length); v < end; v++, place += Vector<double>.One)
            {
                Vector<double> room = Vector.MaxNative(-value[v] / rate[v], Vector<double>.Zero);
                room = step[v] = Vector.ConditionalSelect(Vector.LessThan<double>(side[v] * rate[v], least), room, never);
                firstPlace = Vector.ConditionalSelect(Vector.LessThan<double>(room, first), place, firstPlace);
                first = Vector.MinNative(first, room);
            }

            (blocks[block], blockPlaces[block]) = (first, firstPlace);
        }
    }

    // Each lane of a block holds the least of that lane's steps, and the vector that it is in.
    private (int Entry, double Step) NextKink()
    {
        ReadOnlySpan<Vector<double>> blocks = Lanes.Of(_blockSteps.AsSpan()), blockPlaces = Lanes.Of(_blockPlaces.AsSpan());
        Vector<double> least = new(double.PositiveInfinity), places = default;
        for (int block = 0; block < blocks.Length; block++)
        {
            places = Vector.ConditionalSelect(Vector.LessThan<double>(blocks[block], least), blockPlaces[block], places);
            least = Vector.MinNative(blocks[block], least);
        }

        (int place, double step) = Lanes.Least(least, places);
        return (_firstSample + place, step);
    }

    private void Pass(int entry)
    {
        int k = entry - _firstSample, lane = k % Vector<double>.Count, first = Lanes.End(k / Block);
        (double least, double place) = (_steps[k] = double.PositiveInfinity, 0);
        for (int at = (first * Block) + lane, left = Block; left > 0 && at < _steps.Length; at += Vector<double>.Count, left--)
        {
            place = Hardware.SelectBySign(_steps[at] - least, at / Vector<double>.Count, place);
            least = double.MinNative(least, _steps[at]);
        }

        (_blockSteps[first + lane], _blockPlaces[first + lane]) = (least, place);
    }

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
            if (slope + _steepest < level)
            {
                return double.PositiveInfinity;
            }

            // If the linear slope just cancels the asymptote's, the sum falls for ever, and the step ends where it becomes flat.
            slope -= slope <= -_steepest ? level : 0;
            if (Math.Abs(slope) >= _steepest)
            {
                return 0;
            }

            double ratio = -slope / _steepest;
            return ((_offset * ratio / Math.Sqrt((1 - ratio) * (1 + ratio))) - _start) / _speed;
        }
    }
}
