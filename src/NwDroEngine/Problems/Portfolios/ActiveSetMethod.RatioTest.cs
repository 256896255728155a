using System.Numerics;
using System.Runtime.CompilerServices;
using NwDroEngine.Weighting;

namespace NwDroEngine.Problems.Portfolios;

/// <summary>The limits on a step that are not samples: breakpoints, ties with the largest size, and rows.</summary>
internal sealed partial class ActiveSetMethod
{
    // Of limits that are met together, this much added room makes the one with the largest rate the first, and the safest pivot.
    private const double Nudge = 1e-15;

    // The limits of each row, or none while it is in the working set.
    private readonly double[] _rowLows, _rowHighs;

    private enum Stop
    {
        Breakpoint,
        Tie,
        Row,
    }

    // The ratio test. Its candidates are numbered by kind and then by place. A broken row stops the step where it is met.
    private Limit FirstLimit()
    {
        ReadOnlySpan<Vector<double>> direction = Lanes.Of(_direction.AsSpan(0, Lanes.Padded(Free))), x = Lanes.Of(_x.AsSpan());
        ReadOnlySpan<Vector<double>> lows = Lanes.Of(_lows.AsSpan()), highs = Lanes.Of(_highs.AsSpan());
        (double largest, double largestRate, int stride) = (LargestSize, _largestAt < 0 ? 0 : _direction[_largestAt], _x.Length);
        Vector<double> zero = default, first = new(double.PositiveInfinity), firstPlace = zero, place = zero, index = Lanes.Indices;
        Vector<double> kind = new(stride / Vector<double>.Count), tieEnd = new(_largestPrice > 0 ? Free : 0);
        for (int v = 0; v < direction.Length; v++, place += Vector<double>.One, index += new Vector<double>(Vector<double>.Count))
        {
            Vector<double> rate = direction[v], isLong = Vector.GreaterThanOrEqual<double>(lows[v], zero);
            Vector<double> room = Vector.ConditionalSelect(Vector.LessThan<double>(rate, zero), x[v] - lows[v], highs[v] - x[v]);
            Consider(ref first, ref firstPlace, room, Vector.Abs(rate), place);
            Vector<double> mayTie = Vector.GreaterThan<double>(index, zero) & Vector.LessThan<double>(index, tieEnd);
            Vector<double> gain = (Vector.ConditionalSelect(isLong, rate, -rate) - new Vector<double>(largestRate)) & mayTie;
            room = new Vector<double>(largest) - Vector.ConditionalSelect(isLong, x[v], -x[v]);
            Consider(ref first, ref firstPlace, room, gain, place + kind);
        }

        ReadOnlySpan<Vector<double>> rates = Lanes.Of(_rates.AsSpan(0, _firstSample)), values = Lanes.Of(_values.AsSpan());
        ReadOnlySpan<Vector<double>> sides = Lanes.Of(_sides.AsSpan());
        lows = Lanes.Of(_rowLows.AsSpan());
        highs = Lanes.Of(_rowHighs.AsSpan());
        place = kind + kind;
        for (int v = 0; v < rates.Length; v++, place += Vector<double>.One)
        {
            Vector<double> falls = Vector.LessThan<double>(rates[v], zero), isMet = Vector.Equals<double>(sides[v], zero);
            Vector<double> end = Vector.ConditionalSelect(falls ^ isMet, highs[v], lows[v]);
            Vector<double> rate = Vector.Abs(rates[v]) & Vector.LessThanOrEqual<double>(rates[v] * sides[v], zero);
            Consider(ref first, ref firstPlace, Vector.ConditionalSelect(falls, values[v] - end, end - values[v]), rate, place);
        }

        (int candidate, double rank) = Lanes.Least(first, firstPlace);
        return !(rank < double.PositiveInfinity) ? new Limit(double.PositiveInfinity, Stop.Row, -1, 0)
            : candidate < stride ? BreakpointOf(candidate)
            : candidate < 2 * stride ? TieOf(candidate - stride, largest, largestRate)
            : LimitOf(candidate - (2 * stride));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Consider(
        ref Vector<double> first, ref Vector<double> firstPlace, Vector<double> room, Vector<double> rate, Vector<double> place)
    {
        Vector<double> rank = (Vector.MaxNative(room, default) + new Vector<double>(Nudge)) / rate;
        Vector<double> wins = Vector.LessThan<double>(rank, first) & Vector.GreaterThan<double>(rate, new Vector<double>(LeastRate));
        (first, firstPlace) = (Vector.ConditionalSelect(wins, rank, first), Vector.ConditionalSelect(wins, place, firstPlace));
    }

    private Limit BreakpointOf(int c)
    {
        double end = _direction[c] > 0 ? _highs[c] : _lows[c];
        return new Limit(double.MaxNative((end - _x[c]) / _direction[c], 0), Stop.Breakpoint, c, end);
    }

    private Limit TieOf(int c, double largest, double largestRate)
    {
        double sign = _lows[c] >= 0 ? 1 : -1;
        return new Limit(double.MaxNative(largest - (sign * _x[c]), 0) / ((sign * _direction[c]) - largestRate), Stop.Tie, c, sign);
    }

    private Limit LimitOf(int row)
    {
        double end = (_rates[row] > 0) == (_sides[row] == 0) ? _rowHighs[row] : _rowLows[row];
        return new Limit(double.MaxNative((end - _values[row]) / _rates[row], 0), Stop.Row, row, end);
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

    private double KinkPrice(int row) => _tight.AsSpan(0, _basis.Edges).IndexOf(row) >= 0 ? double.PositiveInfinity : ConvexPrice(row);

    // Moves a free asset on to its next segment. A row that bends there takes the line that it follows beyond the kink.
    private void PassBreakpoint(Limit limit)
    {
        (int c, int j) = (limit.Index, _variables[limit.Index]);
        (double sign, double bend) = (_direction[c] > 0 ? 1 : -1, 2 * Math.Abs(_direction[c]));
        Span<double> column = Column(c);
        for (int row = Mandate.TurnoverRow; row <= Mandate.GrossRow; row++)
        {
            if (limit.Value == (row == Mandate.TurnoverRow ? _mandate.Holdings[j] : 0))
            {
                (column[row], _rates[row], _values[row]) = (sign, _rates[row] + bend, _values[row] - (bend * limit.Step));
            }
        }

        (_lows[c], _highs[c]) = Segment(j, column[Mandate.TurnoverRow], column[Mandate.GrossRow]);
    }

    private bool Meet(Limit limit) => limit.Kind switch
    {
        Stop.Row => Tighten(limit.Index, limit.Value, 0),
        Stop.Tie when _largestAt >= 0 => JoinLargest(limit.Index, limit.Value),
        Stop.Tie => Fix(limit.Index, limit.Value * _largest),
        _ => Fix(limit.Index, limit.Value),
    };

    /// <summary>What a step would meet: its length, and the variable or row with the value it would take.</summary>
    private readonly record struct Limit(double Step, Stop Kind, int Index, double Value);
}
