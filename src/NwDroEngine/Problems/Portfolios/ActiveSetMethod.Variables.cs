using NwDroEngine.Compat;
using NwDroEngine.Lp.FriendApi;
using NwDroEngine.Weighting;

namespace NwDroEngine.Problems.Portfolios;

/// <summary>Freeing and fixing the variables.</summary>
internal sealed partial class ActiveSetMethod
{
    // The sign of each asset that is not free and is as large as t, and 0 for the others. While t is free these move with it.
    private readonly double[] _tied;
    private readonly Sidedness _rising, _falling;

    private double LargestSize => _largestAt < 0 ? _largest : _x[_largestAt];

    private void StartVariables(double threshold)
    {
        Span<double> column = Column(0);
        column.Clear();
        column.Slice(_firstSample, _samples.Length).Fill(-1);
        Append(Threshold, threshold, double.NegativeInfinity, double.PositiveInfinity);
        _basis.AddAxis();
        _largest = _largestPrice > 0 ? 0 : double.PositiveInfinity;
        for (int j = 0; j < _d; j++)
        {
            _largest = double.MaxNative(_largest, Math.Abs(_shares[j]));
        }

        // Ties to t at no breakpoint of their own mean that t was free.
        bool isLargestFree = _largestPrice > 0;
        for (int j = 0; j < _d; j++)
        {
            bool isAtBreakpoint = IsAtBreakpoint(j);
            Rest(j);
            isLargestFree &= !isAtBreakpoint | _tied[j] == 0;
            if (!isAtBreakpoint & _tied[j] == 0)
            {
                FreeAsset(j, 1);
                _basis.AddAxis();
            }
        }

        if (isLargestFree)
        {
            FreeLargest(1);
            _basis.AddAxis();
        }
    }

    private bool IsAtBreakpoint(int j) =>
        _shares[j] == 0 | _shares[j] == _mandate.Holdings[j] | _shares[j] == _mandate.Bounds[j].Lower |
        _shares[j] == _mandate.Bounds[j].Upper;

    // The breakpoints of an asset that is above or below its holding, and above or below zero. The sides are those of its column, and
    // not read off its share: at a breakpoint the share could belong to either segment.
    private (double Low, double High) Segment(int j, double turnoverSide, double grossSide)
    {
        (double low, double high, double held) = (_mandate.Bounds[j].Lower, _mandate.Bounds[j].Upper, _mandate.Holdings[j]);
        (low, high) = turnoverSide > 0 ? (double.MaxNative(low, held), high) : (low, double.MinNative(high, held));
        return grossSide > 0 ? (double.MaxNative(low, 0), high) : (low, double.MinNative(high, 0));
    }

    // 1 above a breakpoint and −1 below it. At the breakpoint, the way that the share is about to move.
    private static double SideOf(double share, double breakpoint, double sign) =>
        Hardware.SelectBySign(sign * (share - breakpoint), -sign, sign);

    // Notes how the convex terms change as an asset that is not free rises or falls.
    private void Rest(int j)
    {
        (double share, double held, Interval bounds) = (_shares[j], _mandate.Holdings[j], _mandate.Bounds[j]);
        _rising.Set(j, SideOf(share, held, 1), SideOf(share, 0, 1), bounds.Upper - share);
        _falling.Set(j, -SideOf(share, held, -1), -SideOf(share, 0, -1), share - bounds.Lower);
        _tied[j] = _largestAt < 0 ? Hardware.SelectBySign(-Math.Abs(Math.Abs(share) - _largest), 0, SideOf(share, 0, 1)) : 0;
    }

    private void Append(int variable, double value, double low, double high) =>
        (_variables[Free], _x[Free], _lows[Free], _highs[Free]) = (variable, value, low, high);

    // Writes the next variable and its column, for an asset that is about to move one way. The basis does not have it yet.
    private void FreeAsset(int j, double sign)
    {
        _shares[j] = _tied[j] == 0 ? _shares[j] : _tied[j] * LargestSize;
        Reserve(ref _columns, Free, _height);
        Span<double> column = Column(Free);
        Sidedness way = sign > 0 ? _rising : _falling;
        (column[Mandate.TurnoverRow], column[Mandate.GrossRow]) = (sign * way.Turnover[j], sign * way.Gross[j]);
        for (int row = Mandate.BudgetRow; row < _firstSample; row++)
        {
            column[row] = row < _mandate.Rows ? _mandate.Coefficient(row, j) : 0;
        }

        ReadOnlySpan<double> returns = _program.Sample.Points[j..];
        Span<double> losses = column[_firstSample..];
        (int[] samples, int d, double factor) = (_samples, _d, -_inverseScale);
        for (int k = 0; k < samples.Length; k++)
        {
            losses[k] = factor * returns[samples[k] * d];
        }

        losses[samples.Length..].Clear();
        (double low, double high) = Segment(j, column[Mandate.TurnoverRow], column[Mandate.GrossRow]);
        Append(j, _shares[j], low, high);
        _rising.Blocks[j] = _falling.Blocks[j] = double.PositiveInfinity;
        if (_largestAt >= 0 && _tied[j] != 0)
        {
            Sums.AddMultiple(-_tied[j], column, Column(_largestAt));
        }

        _tied[j] = 0;
    }

    // The same for t, which is about to move one way with the assets that are tied to it.
    private void FreeLargest(double sign)
    {
        Reserve(ref _columns, Free, _height);
        Span<double> column = Column(Free);
        column.Clear();
        Append(Largest, _largest, 0, double.PositiveInfinity);
        _largestAt = Free;
        for (int j = 0; j < _d; j++)
        {
            if (_tied[j] != 0)
            {
                Sidedness way = sign * _tied[j] > 0 ? _rising : _falling;
                column[Mandate.TurnoverRow] += sign * way.Turnover[j];
                column[Mandate.GrossRow] += sign * way.Gross[j];
                double side = sign * _tied[j] * way.Turnover[j];
                Tie(j, _tied[j], Segment(j, side, sign * _tied[j] * way.Gross[j]), side);
            }
            else if (double.IsFinite(Math.Min(_rising.Blocks[j], _falling.Blocks[j])) || IsPinned(j))
            {
                _lows[_largestAt] = Math.Max(_lows[_largestAt], Math.Abs(_shares[j]));
            }
        }

        for (int row = Mandate.BudgetRow; row < _mandate.Rows; row++)
        {
            column[row] = Sums.OfProducts(_mandate.Row(row), _tied);
        }

        DenseProducts.WriteDots(_program.Sample.Points, _samples, -_inverseScale, _tied.AsSpan(0, _d), column[_firstSample..]);
    }

    private bool IsPinned(int j) => _mandate.Bounds[j].Lower == _mandate.Bounds[j].Upper;

    // Lets an asset move with t inside one of its segments, on a given side of its holding.
    private void Tie(int j, double sign, (double Low, double High) segment, double turnoverSlope)
    {
        _tied[j] = sign;
        _lows[_largestAt] = Math.Max(_lows[_largestAt], sign > 0 ? segment.Low : -segment.High);
        _highs[_largestAt] = Math.Min(_highs[_largestAt], sign > 0 ? segment.High : -segment.Low);
        _rising.Set(j, turnoverSlope, sign, 1);
        _falling.Set(j, -turnoverSlope, -sign, 1);
    }

    // Fixes a free variable at a value.
    private bool Fix(int variable, double value)
    {
        Span<double> normal = _costs.AsSpan(0, Lanes.Padded(Free));
        normal.Clear();
        normal[variable] = 1;
        if (!_basis.AddConstraint(normal, 0))
        {
            return false;
        }

        int j = _variables[variable];
        _x[variable] = value;
        if (j == Largest)
        {
            WriteShares();
            (_largest, _largestAt) = (value, -1);
        }

        Remove(variable);
        if (j != Largest)
        {
            _shares[j] = value;
            Rest(j);
            if (_largestAt >= 0)
            {
                _lows[_largestAt] = Math.Max(_lows[_largestAt], Math.Abs(value));
            }
        }

        for (int other = 0; other < _d && j == Largest; other++)
        {
            if (Math.Abs(_shares[other]) == value && _variables.AsSpan(0, Free).IndexOf(other) < 0)
            {
                Rest(other);
            }
        }

        return true;
    }

    // Joins a free asset, which has grown as large as t, to those that move with it.
    private bool JoinLargest(int variable, double sign)
    {
        Span<double> normal = _costs.AsSpan(0, Lanes.Padded(Free));
        normal.Clear();
        (normal[variable], normal[_largestAt]) = (1, -sign);
        if (!_basis.AddConstraint(normal, 0))
        {
            return false;
        }

        Sums.AddMultiple(sign, Column(variable), Column(_largestAt));
        Tie(_variables[variable], sign, (_lows[variable], _highs[variable]), Column(variable)[Mandate.TurnoverRow]);
        Remove(variable);
        return true;
    }

    private void Remove(int variable)
    {
        _basis.RemoveVariable(variable);
        int last = Free;
        (_variables[variable], _x[variable], _lows[variable], _highs[variable]) =
            (_variables[last], _x[last], _lows[last], _highs[last]);
        _largestAt = _largestAt == last ? variable : _largestAt;
        if (variable != last)
        {
            Column(last).CopyTo(Column(variable));
        }
    }

    private void WriteShares()
    {
        for (int j = 0; j < _d && _largestAt >= 0; j++)
        {
            _shares[j] = _tied[j] == 0 ? _shares[j] : _tied[j] * _x[_largestAt];
        }

        for (int c = 1; c < Free; c++)
        {
            if (c != _largestAt)
            {
                _shares[_variables[c]] = _x[c];
            }
        }
    }

    /// <summary>
    /// For each asset moving one way: what a unit adds to the turnover and the gross exposure, and 0 or infinity if it cannot.
    /// </summary>
    private readonly struct Sidedness
    {
        public readonly double[] Turnover, Gross, Blocks;

        public Sidedness(int count, Workspace room)
        {
            (Turnover, Gross, Blocks) = (room.Zeros(count), room.Zeros(count), room.Zeros(count));
            Blocks.AsSpan().Fill(double.PositiveInfinity);
        }

        public void Set(int j, double turnover, double gross, double room) =>
            (Turnover[j], Gross[j], Blocks[j]) = (turnover, gross, Hardware.SelectBySign(-room, 0, double.PositiveInfinity));
    }
}
