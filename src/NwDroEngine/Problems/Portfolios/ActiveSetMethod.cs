using System.Buffers;
using NwDroEngine.Lp;
using NwDroEngine.Weighting;

namespace NwDroEngine.Problems.Portfolios;

/// <summary>How a run of the <see cref="ActiveSetMethod"/> ended.</summary>
internal enum Descent
{
    /// <summary>No direction lowers the cost.</summary>
    Minimum,

    /// <summary>The pivots allowed were used.</summary>
    Paused,

    /// <summary>The cost falls without end, at least over the open samples.</summary>
    Ray,

    /// <summary>The rows could not be met, or rounding broke a pivot.</summary>
    Failed,
}

/// <summary>
/// Minimises a <see cref="PortfolioProgram"/> over its open samples by a primal active-set method for piecewise-linear costs. A step
/// passes the kinks of any number of samples and assets while the cost falls, as Barrodale and Roberts do for ℓ1 regression.
/// </summary>
/// <remarks>
/// An asset rests at a breakpoint (a bound, zero or its holding) or is free between two. The free variables are the threshold v, the
/// free assets and, under ℓ1, perhaps the largest size t, which carries with it the assets that are tied to it. The working set holds
/// the samples whose loss is v and the rows that are at a limit. Under ℓ1 and ℓ∞ this is the simplex method. Under ℓ2 the cost curves,
/// and a step heads for its exact minimum on the present face. A broken row is an exact penalty until it is met, so any start will do.
/// All costs are in units of <see cref="PortfolioProgram.Scale"/>.
/// </remarks>
internal sealed partial class ActiveSetMethod : IDisposable
{
    // The variables that are not assets.
    private const int Threshold = -1, Largest = -2;

    // Per unit of a direction's length, a rate below this is rounding.
    private const double LeastRate = 1e-11;

    // A slope below this share of the cost's terms is rounding.
    private const double LeastSlope = 2e-13;

    // The norm does not curve along v. This weight keeps the metric regular, and bends a Newton step by no more than rounding.
    private const double ThresholdWeight = 1e-14;

    // A sample or a row that starts this near its kink or limit starts in the working set.
    private const double StartsTight = 1e-10;

    // Each other sample is shifted by its own share of this, so that tied returns make no degenerate vertex to stall on.
    private const double Perturbation = 1e-11;

    // The price of a broken row, against the cost's own terms. It is squared if the minimum still breaks one.
    private const double FirstPenalty = 1e4;

    // Few vertices have more free variables than this, and the basis grows for those that do.
    private const int FewFree = 16;

    private readonly PortfolioProgram _program;
    private readonly Mandate _mandate;
    private readonly Budget _budget;
    private readonly Workspace _workspace;
    private readonly EdgeBasis _basis;
    private readonly int _d, _paddedAssets, _firstSample, _height;
    private readonly double _inverseScale, _tradingCost, _largestPrice, _sizePrice, _lengthPrice, _costTerms;

    // By entry: the rows, padding, then the open samples. A sample's value is its loss less v. Its side is 1 above its kink and −1
    // below; a row's is 1 or −1 beyond its upper or lower limit; both are 0 in the working set.
    private readonly int[] _samples;
    private readonly double[] _values, _sides, _caps, _rates;

    // By asset: the share, and the slope of the mean and of the samples above their kinks.
    private readonly double[] _shares, _gradient;

    // By free variable: what it is, its value, the ends of its segment, and its rate in each entry.
    private readonly int[] _variables;
    private readonly double[] _x, _lows, _highs, _direction, _costs, _slopes;
    private double[] _columns;

    // By edge: its entry, the limit that a row is held at, and the entry's coefficients on all assets.
    private readonly int[] _tight;
    private readonly double[] _targets;
    private double[] _tightRows;

    private double _tailMass, _largest, _penalty;
    private int _largestAt = -1, _brokenRows;

    /// <summary>Starts from an allocation within its bounds, which is updated in place.</summary>
    /// <param name="program">The program.</param>
    /// <param name="screen">The open samples, and the losses and threshold at the start.</param>
    /// <param name="shares">The allocation.</param>
    /// <param name="budget">The limits on time and memory.</param>
    public ActiveSetMethod(PortfolioProgram program, SampleScreen screen, double[] shares, Budget budget)
    {
        (_program, _mandate, _shares, _budget, _d) = (program, program.Mandate, shares, budget, shares.Length);
        (_samples, _inverseScale) = (screen.Open, 1 / program.Scale);
        (_paddedAssets, _firstSample) = (Lanes.Padded(_d), Lanes.Padded(_mandate.Rows));
        _height = _firstSample + Lanes.Padded(_samples.Length);
        _tradingCost = program.TradingCost * _inverseScale;
        _largestPrice = program.PriceUnder(GroundNorm.L1) * _inverseScale;
        _lengthPrice = program.PriceUnder(GroundNorm.L2) * _inverseScale;
        _sizePrice = program.PriceUnder(GroundNorm.LInfinity) * _inverseScale;
        _costTerms = 1 + program.MeanWeight + _tradingCost + _largestPrice + _lengthPrice + _sizePrice;
        _penalty = FirstPenalty * _costTerms;

        int most = Lanes.Padded(_d + 2), capacity = Math.Min(most, 64);
        budget.RequireRoom((double)capacity * (_height + _paddedAssets));
        Workspace room = _workspace = Workspace.Rent();
        _basis = new EdgeBasis(Math.Min(most, FewFree), _lengthPrice > 0 ? ThresholdWeight : 1, room);
        (_variables, _tight) = (new int[most], new int[most]);
        (_x, _lows, _highs, _targets) = (room.Zeros(most), room.Zeros(most), room.Zeros(most), room.Zeros(most));
        (_direction, _costs, _slopes) = (room.Zeros(most), room.Zeros(most), room.Zeros(most));
        (_gradient, _reduced, _tied) = (room.Zeros(_paddedAssets), room.Zeros(_paddedAssets), room.Zeros(_paddedAssets));
        (_rising, _falling) = (new Sidedness(_paddedAssets, room), new Sidedness(_paddedAssets, room));
        (_values, _sides, _caps, _rates) = (room.Zeros(_height), room.Zeros(_height), room.Zeros(_height), room.Zeros(_height));
        (_rowLows, _rowHighs) = (room.Zeros(_firstSample), room.Zeros(_firstSample));
        int blocks = Lanes.Padded((_height - _firstSample + Block - 1) / Block);
        (_steps, _blockSteps, _blockPlaces) = (room.Zeros(_height - _firstSample), room.Zeros(blocks), room.Zeros(blocks));
        _columns = ArrayPool<double>.Shared.Rent(checked(capacity * _height));
        _tightRows = ArrayPool<double>.Shared.Rent(checked(capacity * _paddedAssets));
        Start(screen);
    }

    /// <summary>The steps taken so far.</summary>
    public int Pivots { get; private set; }

    /// <summary>The threshold v, in the caller's units.</summary>
    public double ValueAtRisk => _x[0] * _program.Scale;

    private int Free => _basis.Size;

    private double SlopeTolerance => LeastSlope * (_brokenRows > 0 ? _penalty : _costTerms);

    public void Dispose()
    {
        _workspace.Dispose();
        ArrayPool<double>.Shared.Return(_columns);
        ArrayPool<double>.Shared.Return(_tightRows);
    }

    /// <summary>Descends for at most some pivots, and leaves the allocation exactly on its working set.</summary>
    public Descent Run(int pivots)
    {
        Descent? end = null;
        for (; end is null; Pivots++)
        {
            end = Pivots == pivots || ((Pivots & 63) == 63 && _budget.OutOfTime) ? Descent.Paused : Iterate();
        }

        Pivots--;
        if (end is Descent.Minimum or Descent.Paused)
        {
            Refine();
        }

        return end.Value;
    }

    /// <summary>
    /// At a minimum, writes the tail mass of each open sample, and the multiplier of each row in the caller's units.
    /// </summary>
    public void ReadMultipliers(Span<double> tailMasses, Span<double> rows)
    {
        for (int k = 0; k < _samples.Length; k++)
        {
            tailMasses[_samples[k]] = double.MaxNative(_sides[_firstSample + k], 0) * _caps[_firstSample + k];
        }

        // One step of iterative refinement: what the multipliers leave of the free variables' slopes is rounding in the edges.
        Span<double> corrections = _direction.AsSpan(0, _basis.Edges);
        for (int c = 0; c < Free; c++)
        {
            for (int edge = 0; edge < corrections.Length; edge++)
            {
                _costs[c] -= _slopes[edge] * _columns[(c * _height) + _tight[edge]];
            }
        }

        _basis.Multiply(0, _costs, corrections);
        for (int edge = 0; edge < corrections.Length; edge++)
        {
            double multiplier = -_slopes[edge] - corrections[edge];
            if (_tight[edge] < _firstSample)
            {
                rows[_tight[edge]] = multiplier * _program.Scale;
            }
            else
            {
                tailMasses[_samples[_tight[edge] - _firstSample]] = multiplier;
            }
        }
    }

    private Span<double> Column(int variable) => _columns.AsSpan(variable * _height, _height);

    private ReadOnlySpan<double> ReturnsOf(int entry) => _program.Sample.Points.Slice(_samples[entry - _firstSample] * _d, _d);

    // One step, along the face if it still slopes and otherwise off it. Null if there is more to do.
    private Descent? Iterate()
    {
        double length = WriteCosts();
        _basis.Multiply(0, _costs, _slopes.AsSpan(0, Free));
        if (Free > _basis.Edges && AimAlongFace(length))
        {
            return Step(length);
        }

        if (Release(length) is { } direction)
        {
            // Off a vertex the new direction is the whole face. Otherwise the next iteration aims along it.
            _basis[direction].CopyTo(_direction);
            return length > 0 || Free - _basis.Edges > 1 ? null : Step(length);
        }

        if (_brokenRows == 0)
        {
            return Descent.Minimum;
        }

        // A step may have met a broken row together with what stopped it.
        int broken = _brokenRows;
        for (int row = 0; row < _mandate.Rows; row++)
        {
            if (_sides[row] != 0 && Math.Abs(_values[row] - _mandate.Limits[row].Clamp(_values[row])) <= StartsTight)
            {
                (_sides[row], _brokenRows) = (0, _brokenRows - 1);
            }
        }

        _penalty *= _brokenRows < broken ? 1 : FirstPenalty;
        return _penalty > 2 * FirstPenalty * FirstPenalty * _costTerms ? Descent.Failed : null;
    }

    // Makes room for one more vector after some that are in use.
    private void Reserve(ref double[] vectors, int used, int length)
    {
        if ((used + 1L) * length > vectors.Length)
        {
            _budget.RequireRoom(2.0 * (used + 1) * length);
            double[] grown = ArrayPool<double>.Shared.Rent(checked(2 * (used + 1) * length));
            vectors.AsSpan(0, used * length).CopyTo(grown);
            ArrayPool<double>.Shared.Return(vectors);
            vectors = grown;
        }
    }

    // Moves along the edges to undo the perturbation and the rounding of the steps, measured afresh on the data.
    private void Refine()
    {
        WriteShares();
        Span<double> misses = _direction.AsSpan(0, _basis.Edges);
        for (int edge = 0; edge < misses.Length; edge++)
        {
            int entry = _tight[edge];
            misses[edge] = entry < _firstSample
                ? _mandate.At(entry, _shares).Value - _targets[edge]
                : Sums.OfProducts(_shares, _tightRows.AsSpan(edge * _paddedAssets, _d)) - _x[0];
        }

        _basis.Subtract(0, misses, _x);
        for (int c = 1; c < Free; c++)
        {
            _x[c] = Snapped(c, _x[c] - _lows[c] < _highs[c] - _x[c] ? _lows[c] : _highs[c]);
        }

        for (int c = 1; c < Free && _largestPrice > 0; c++)
        {
            _x[c] = c == _largestAt ? _x[c] : Snapped(c, Math.CopySign(LargestSize, _x[c]));
        }

        WriteShares();
    }

    // A free variable at a degenerate vertex misses its breakpoint by rounding. But a sliver of an asset with a huge return is no
    // rounding.
    private double Snapped(int variable, double breakpoint)
    {
        const double Rounding = 1e-14;
        double miss = Math.Abs(_x[variable] - breakpoint), steepest = 1;
        for (int entry = 0; entry < _height && miss <= Rounding; entry++)
        {
            steepest = Math.Max(steepest, Math.Abs(_columns[(variable * _height) + entry]) / 100);
        }

        double value = miss * steepest <= Rounding ? breakpoint : _x[variable];
        return Math.Min(Math.Max(value, _lows[variable]), _highs[variable]);
    }
}
