using NwDroEngine.Compat;
using NwDroEngine.Lp.FriendApi;
using NwDroEngine.Weighting;

namespace NwDroEngine.Problems.Portfolios;

/// <summary>Starting the working set, and moving samples and rows into and out of it.</summary>
internal sealed partial class ActiveSetMethod
{
    private void Start(SampleScreen screen)
    {
        Sums.AddMultiple(-_inverseScale, screen.ClosedReturns, _gradient);
        _tailMass = screen.ClosedMass;
        StartVariables(screen.Threshold * _inverseScale);
        for (int row = 0; row < _mandate.Rows; row++)
        {
            Interval limits = _mandate.Limits[row];
            (_rowLows[row], _rowHighs[row]) = (limits.Lower, limits.Upper);
            double value = _values[row] = limits == Interval.All ? 0 : _mandate.At(row, _shares).Value;
            double limit = value - limits.Lower < limits.Upper - value ? limits.Lower : limits.Upper;
            if (Math.Abs(value - limit) > StartsTight && !limits.Contains(value))
            {
                (_sides[row], _brokenRows) = (Math.Sign(value - limit), _brokenRows + 1);
            }
            else if (Math.Abs(value - limit) <= StartsTight)
            {
                _ = Tighten(row, limit, StartsTight);
            }
        }

        ReadOnlySpan<double> weights = _program.Sample.Weights, losses = screen.Losses.Priced;
        (int[] samples, double threshold, double inverseScale) = (_samples, screen.Threshold, _inverseScale);
        Span<double> caps = _caps.AsSpan(_firstSample, samples.Length), values = _values.AsSpan(_firstSample, samples.Length);
        Span<double> sides = _sides.AsSpan(_firstSample, samples.Length), masses = _steps.AsSpan(0, samples.Length);
        Span<int> above = screen.SpareList;
        int count = 0;
        for (int k = 0; k < samples.Length; k++)
        {
            double value = (losses[samples[k]] - threshold) * inverseScale;
            double golden = (uint)((samples[k] + 1) * 2654435769L) * (1.0 / uint.MaxValue), shifted = value + (Perturbation * golden);
            (caps[k], values[k], sides[k]) = (_program.Cap(weights[samples[k]]), shifted, -1);
            if (!(Math.Abs(value) <= StartsTight && Tighten(_firstSample + k, 0, StartsTight)))
            {
                sides[k] = Hardware.SelectBySign(-shifted, 1, -1);
            }

            (above[count], masses[count]) = (samples[k], caps[k]);
            count += sides[k] > 0 ? 1 : 0;
        }

        _tailMass += Sums.Of(masses[..count]);
        DenseProducts.AddCombination(_program.Sample.Points, above[..count], -inverseScale, masses, _gradient.AsSpan(0, _d));
    }

    // Starts or stops paying for a sample's kink.
    private void Cross(int entry)
    {
        double mass = (_sides[entry] = -_sides[entry]) * _caps[entry];
        _tailMass += mass;
        Sums.AddMultiple(-mass * _inverseScale, ReturnsOf(entry), _gradient);
    }

    // Adds an entry to the working set. A sample there is not paid for.
    private bool Tighten(int entry, double target, double leastPivot)
    {
        Span<double> normal = _costs;
        for (int c = 0; c < Free; c++)
        {
            normal[c] = _columns[(c * _height) + entry];
        }

        if (Free == _basis.Edges || !_basis.AddConstraint(normal, leastPivot))
        {
            return false;
        }

        int edge = _basis.Edges - 1;
        Reserve(ref _tightRows, edge, _paddedAssets);
        Span<double> row = _tightRows.AsSpan(edge * _paddedAssets, _paddedAssets);
        row.Clear();
        if (entry < _firstSample)
        {
            _mandate.Row(entry).CopyTo(row);
            (_rowLows[entry], _rowHighs[entry]) = (double.NegativeInfinity, double.PositiveInfinity);
            _brokenRows -= _sides[entry] == 0 ? 0 : 1;
        }
        else
        {
            Sums.AddMultiple(-_inverseScale, ReturnsOf(entry), row);
            if (_sides[entry] > 0)
            {
                Cross(entry);
            }
        }

        (_tight[edge], _targets[edge], _values[entry], _sides[entry]) = (entry, target, target, 0);
        return true;
    }

    // Takes an entry out of the working set, upwards or downwards. It returns the length of its edge.
    private double Loosen(int edge, double sign)
    {
        int entry = _tight[edge], last = _basis.Edges - 1;
        double length = _basis.DropConstraint(edge, sign);
        (_values[entry], _tight[edge], _targets[edge]) = (_targets[edge], _tight[last], _targets[last]);
        _tightRows.AsSpan(last * _paddedAssets, _paddedAssets).CopyTo(_tightRows.AsSpan(edge * _paddedAssets));
        if (entry < _firstSample)
        {
            (_rowLows[entry], _rowHighs[entry]) = (_mandate.Limits[entry].Lower, _mandate.Limits[entry].Upper);
            return length;
        }

        _sides[entry] = -1;
        if (sign > 0)
        {
            Cross(entry);
        }

        return length;
    }
}
