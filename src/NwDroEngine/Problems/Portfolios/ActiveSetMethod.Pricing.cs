using System.Numerics;
using System.Runtime.CompilerServices;
using NwDroEngine.Lp.FriendApi;
using NwDroEngine.Weighting;

namespace NwDroEngine.Problems.Portfolios;

/// <summary>The choice of a direction.</summary>
internal sealed partial class ActiveSetMethod
{
    // The reduced cost of each asset, and then its slope in the better of its two ways.
    private readonly double[] _reduced;

    // The slope of the direction that was last chosen.
    private double _slope;

    // The cost of a unit of turnover or of gross exposure, before any multiplier.
    private double ConvexPrice(int row) => (row == Mandate.TurnoverRow ? _tradingCost : _sizePrice) + (_penalty * _sides[row]);

    // Writes the cost's gradient in the free variables. It returns ‖z‖₂ if the cost has that norm, and otherwise 0.
    private double WriteCosts()
    {
        (double turnover, double gross, double length) = (ConvexPrice(Mandate.TurnoverRow), ConvexPrice(Mandate.GrossRow), 0);
        if (_lengthPrice > 0)
        {
            WriteShares();
            length = Math.Sqrt(Sums.OfSquares(_shares));
        }

        double curvature = length > 0 ? _lengthPrice / length : 0;
        _costs[0] = 1 - _tailMass;
        for (int c = 1, at = _height; c < Free; c++, at += _height)
        {
            double cost = c == _largestAt ? _largestPrice + Sums.OfProducts(_tied, _gradient) : _gradient[_variables[c]];
            cost += (turnover * _columns[at + Mandate.TurnoverRow]) + (gross * _columns[at + Mandate.GrossRow]) + (curvature * _x[c]);
            for (int row = Mandate.BudgetRow; _brokenRows > 0 && row < _mandate.Rows; row++)
            {
                cost += _penalty * _sides[row] * _columns[at + row];
            }

            _costs[c] = cost;
        }

        return length;
    }

    /// <summary>
    /// Aims at the minimum on the face, if the cost slopes along it. With orthonormal null directions Z and the linear costs c, the
    /// minimum of cᵀz + P‖z‖ has Zᵀz = −(‖z‖/P)·Zᵀc, where ‖z‖ = ρ/√(1 − ‖Zᵀc‖²/P²) and ρ is the face's distance from 0. If
    /// ‖Zᵀc‖ ≥ P there is none, and the direction is the projected gradient of the linear part.
    /// </summary>
    private bool AimAlongFace(double length)
    {
        Span<double> slopes = _slopes.AsSpan(_basis.Edges, Free - _basis.Edges), direction = _direction.AsSpan(0, Lanes.Padded(Free));
        double norm = Math.Sqrt(Sums.OfSquares(slopes));
        if (!(norm > (length > 0 ? 10 : 1) * SlopeTolerance))
        {
            return false;
        }

        if (length > 0)
        {
            Span<double> position = _reduced.Length >= slopes.Length ? _reduced.AsSpan(0, slopes.Length) : new double[slopes.Length];
            _x.AsSpan(0, Free).CopyTo(direction);
            direction[0] = 0;
            _basis.Multiply(_basis.Edges, direction, position);
            Sums.AddMultiple(-_lengthPrice / length, position, slopes);
            double flatness = 1 - (Sums.OfSquares(slopes) / (_lengthPrice * _lengthPrice));
            double offset = Math.Max((length * length) - Sums.OfSquares(position), 1e-16 * length * length);
            Sums.AddMultiple(flatness > 0 ? _lengthPrice * Math.Sqrt(flatness / offset) : 0, position, slopes);
            norm = Math.Sqrt(Sums.OfSquares(slopes));
        }

        Sums.Divide(slopes, norm);
        direction.Clear();
        _basis.Subtract(_basis.Edges, slopes, direction);
        if (length > 0)
        {
            Sums.Divide(direction, Math.Sqrt(Sums.OfSquares(direction)));
        }

        _slope = Sums.OfProducts(direction, _costs);
        return _slope < -SlopeTolerance;
    }

    /// <summary>
    /// Releases the constraint or variable whose edge is steepest, and returns the place of its direction; null at a minimum. The
    /// lengths of the constraints' edges are exact. Of the assets, only the one with the largest slope has its edge measured.
    /// </summary>
    private int? Release(double length)
    {
        double tolerance = SlopeTolerance, steepest = 0;
        (int edge, double edgeSign, double edgeSlope) = (-1, 0, 0);
        (double turnover, double gross) = (ConvexPrice(Mandate.TurnoverRow), ConvexPrice(Mandate.GrossRow));
        for (int k = 0; k < _basis.Edges; k++)
        {
            int entry = _tight[k];
            (double down, double up) = (-_slopes[k], _slopes[k] + _caps[entry]);
            if (entry < _firstSample)
            {
                down = _targets[k] > _mandate.Limits[entry].Lower ? down : 0;
                up = _targets[k] < _mandate.Limits[entry].Upper ? up : 0;
                turnover -= entry == Mandate.TurnoverRow ? _slopes[k] : 0;
                gross -= entry == Mandate.GrossRow ? _slopes[k] : 0;
            }

            double slope = double.MinNative(down, up);
            if (slope < -tolerance && slope * slope / Sums.OfSquares(_basis[k]) is var steepness && steepness > steepest)
            {
                (edge, edgeSign, edgeSlope, steepest) = (k, up < down ? 1 : -1, slope, steepness);
            }
        }

        WriteReducedCosts(length);
        AssetSlopes assets = PriceAssets(turnover, gross);
        double largestSlope = _largestAt < 0 && _largestPrice > 0 ? Math.Min(assets.Widening, assets.Narrowing) : 0;
        if (largestSlope < -tolerance && largestSlope < Math.Sqrt(Sums.OfSquares(_tied)) * assets.Least)
        {
            return ReleaseLargest(assets.Widening < assets.Narrowing ? 1 : -1, largestSlope, turnover, gross);
        }

        if (assets.Least < -tolerance)
        {
            int j = assets.Asset;
            double sign = _tied[j] != 0 ? -_tied[j] : SlopeOf(j, 1, turnover, gross) < SlopeOf(j, -1, turnover, gross) ? 1 : -1;
            WriteAssetEdge(j, sign);
            if (assets.Least * assets.Least / (1 + Sums.OfSquares(_direction.AsSpan(0, Free))) >= steepest)
            {
                double follows = _largestAt >= 0 ? _tied[j] : 0;
                FreeAsset(j, sign);
                return Oriented(sign, assets.Least / _basis.AddVariable(_direction, _largestAt, follows));
            }
        }

        if (edge < 0)
        {
            return largestSlope < -tolerance
                ? ReleaseLargest(assets.Widening < assets.Narrowing ? 1 : -1, largestSlope, turnover, gross)
                : null;
        }

        _slope = edgeSlope / Loosen(edge, edgeSign);
        return _basis.Edges;
    }

    // The last direction moves the last variable forwards. This turns it the way that the cost falls.
    private int Oriented(double sign, double slope)
    {
        _slope = slope;
        if (sign < 0)
        {
            Sums.Divide(_basis[Free - 1], -1);
        }

        return Free - 1;
    }

    // When t grows, only the assets that gain by it go along.
    private int ReleaseLargest(double sign, double slope, double turnover, double gross)
    {
        for (int j = 0; j < _d && sign > 0; j++)
        {
            _tied[j] = _tied[j] != 0 && SlopeOf(j, _tied[j], turnover, gross) < 0 ? _tied[j] : 0;
        }

        FreeLargest(sign);
        for (int edge = 0; edge < _basis.Edges; edge++)
        {
            _rates[edge] = Column(Free)[_tight[edge]];
        }

        WriteEdge();
        return Oriented(sign, slope / _basis.AddVariable(_direction, 0, 0));
    }

    private double SlopeOf(int j, double sign, double turnover, double gross)
    {
        Sidedness way = sign > 0 ? _rising : _falling;
        return (sign * _reduced[j]) + (turnover * way.Turnover[j]) + (gross * way.Gross[j]) + way.Blocks[j];
    }

    private void WriteAssetEdge(int j, double sign)
    {
        Sidedness way = sign > 0 ? _rising : _falling;
        for (int edge = 0; edge < _basis.Edges; edge++)
        {
            _rates[edge] = _tight[edge] switch
            {
                Mandate.TurnoverRow => sign * way.Turnover[j],
                Mandate.GrossRow => sign * way.Gross[j],
                _ => _tightRows[(edge * _paddedAssets) + j],
            };
        }

        WriteEdge();
    }

    // How the free variables must move to keep the working set, given the rate of each of its constraints in a new variable.
    private void WriteEdge()
    {
        _direction.AsSpan(0, Free).Clear();
        _basis.Subtract(0, _rates.AsSpan(0, _basis.Edges), _direction);
    }

    private void WriteReducedCosts(double length)
    {
        _gradient.CopyTo(_reduced.AsSpan());
        DenseProducts.AddCombination(_tightRows, _paddedAssets, -1, _slopes.AsSpan(0, _basis.Edges), _reduced);
        if (length > 0)
        {
            Sums.AddMultiple(_lengthPrice / length, _shares, _reduced);
        }

        for (int row = Mandate.BudgetRow; _brokenRows > 0 && row < _mandate.Rows; row++)
        {
            Sums.AddMultiple(_penalty * _sides[row], _mandate.Row(row), _reduced);
        }
    }

    // An asset that is tied to t can only move inwards by itself. Inlined into its caller, the loop runs short of registers.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private AssetSlopes PriceAssets(double turnoverPrice, double grossPrice)
    {
        int d = _paddedAssets;
        ReadOnlySpan<Vector<double>> reduced = Lanes.Of(_reduced, d), tied = Lanes.Of(_tied, d);
        ReadOnlySpan<Vector<double>> upTurnover = Lanes.Of(_rising.Turnover, d), downTurnover = Lanes.Of(_falling.Turnover, d);
        ReadOnlySpan<Vector<double>> upGross = Lanes.Of(_rising.Gross, d), downGross = Lanes.Of(_falling.Gross, d);
        ReadOnlySpan<Vector<double>> upBlocks = Lanes.Of(_rising.Blocks, d), downBlocks = Lanes.Of(_falling.Blocks, d);
        Vector<double> turnover = new(turnoverPrice), gross = new(grossPrice);
        Vector<double> zero = Vector<double>.Zero, widening = zero, narrowing = zero, least = zero, places = zero, place = zero;
        for (int v = 0; v < reduced.Length; v++, place += Vector<double>.One)
        {
            Vector<double> up = reduced[v] + (upTurnover[v] * turnover) + (upGross[v] * gross) + upBlocks[v];
            Vector<double> down = (downTurnover[v] * turnover) + (downGross[v] * gross) + downBlocks[v] - reduced[v];
            Vector<double> isLong = Vector.GreaterThan<double>(tied[v], zero), isShort = Vector.LessThan<double>(tied[v], zero);
            Vector<double> inwards = (down & isLong) | (up & isShort);
            widening += Vector.MinNative((up & isLong) | (down & isShort), zero);
            narrowing += inwards;
            Vector<double> slope = Vector.ConditionalSelect(isLong | isShort, inwards, Vector.MinNative(up, down));
            places = Vector.ConditionalSelect(Vector.LessThan<double>(slope, least), place, places);
            least = Vector.MinNative(slope, least);
        }

        (int asset, double leastSlope) = Lanes.Least(least, places);
        return new AssetSlopes(asset, leastSlope, Vector.Sum(widening) + _largestPrice, Vector.Sum(narrowing) - _largestPrice);
    }

    /// <summary>The asset with the least slope, that slope, and the slopes of raising and lowering a fixed t.</summary>
    private readonly record struct AssetSlopes(int Asset, double Least, double Widening, double Narrowing);
}
