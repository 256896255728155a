using NwDroEngine.Lp;

namespace NwDroEngine.Transport;

/// <summary>
/// Transport in several dimensions: minimise Σ xᵢⱼ·dᵢⱼᵖ over x ≥ 0 whose rows and columns sum to the two weights.
/// </summary>
/// <remarks>
/// The solver's tolerance is relative to the costs, whose p-th powers can span any number of decades. So lengths are measured in
/// units of the answer so far and their powers capped, and the program is solved again until the answer is near its unit.
/// </remarks>
internal sealed class TransportProgram
{
    /// <summary>A move this many times dearer than the whole plan can carry no weight that matters.</summary>
    private const double Cap = 1e8;

    /// <summary>A cost below this is as good as none, and would only upset the solver's scaling.</summary>
    private const double Floor = 1e-12;

    /// <summary>From this order on, the plan for order infinity is optimal to eight digits.</summary>
    private const double AsGoodAsInfinite = 1e10;

    /// <summary>An optimum below this share of its unit has lost too many digits. A sliver at half the cap exceeds it.</summary>
    private const double SmallestOptimum = 2e-3;

    /// <summary>Less weight than this on a move, or on all moves beyond a length, is the solver's rounding.</summary>
    private const double Sliver = 1e-10;

    /// <summary>The solver's error is a noticeable part of a weight below this.</summary>
    private const double Light = 1e-7;

    private const int MostRounds = 200;

    private static readonly SolverOptions Options = new() { Tolerance = 1e-10, Presolve = false };

    private readonly int[] _from;
    private readonly int[] _to;
    private readonly double[] _lengths;
    private readonly double[] _marginals;
    private readonly SparseMatrix _matrix;
    private readonly CancellationToken _cancellation;

    public TransportProgram(WeightedSample first, WeightedSample second, GroundNorm norm, CancellationToken cancellation)
    {
        (_from, _to, _cancellation) = (Carriers(first), Carriers(second), cancellation);
        if ((long)_from.Length * _to.Length > Wasserstein.MostPairs)
        {
            throw new ArgumentException(
                $"In several dimensions the distance takes at most {Require.Text(Wasserstein.MostPairs)} pairs of points, but " +
                $"the samples have {Require.Text(_from.Length)} and {Require.Text(_to.Length)}. " +
                "Use fewer rows, or one column at a time.");
        }

        _lengths = new double[_from.Length * _to.Length];
        var rows = new int[2 * _lengths.Length];
        for (int pair = 0; pair < _lengths.Length; pair++)
        {
            (int i, int j) = Math.DivRem(pair, _to.Length);
            _lengths[pair] = Ground.Distance(first.Point(_from[i]), second.Point(_to[j]), norm);
            (rows[2 * pair], rows[2 * pair + 1]) = (i, _from.Length + j);
        }

        _marginals = [.. _from.Select(row => first.Weights[row] * Supply), .. _to.Select(row => second.Weights[row] * Supply)];
        int[] starts = [.. Enumerable.Range(0, _lengths.Length + 1).Select(pair => 2 * pair)];
        _matrix = SparseMatrix.FromColumns(_marginals.Length, starts, rows, [.. Enumerable.Repeat(1.0, rows.Length)]);
    }

    /// <summary>All weight in the program's units, which make a typical point's about 1.</summary>
    private double Supply => Math.Max(_from.Length, _to.Length);

    public static ArgumentException TooFarApart() => new("The samples are too far apart: a distance between two points overflows.");

    public double Distance(double order, List<TransportMove>? moves)
    {
        double[] masses =
            !double.IsFinite(_lengths.Max()) ? throw TooFarApart() : order < AsGoodAsInfinite ? Cheapest(order) : Narrowest();
        for (int point = 0; point < _marginals.Length; point++)
        {
            MakeWhole(point, masses);
        }

        for (int pair = 0; pair < masses.Length && moves is not null; pair++)
        {
            if (masses[pair] > 0)
            {
                moves.Add(new TransportMove(_from[pair / _to.Length], _to[pair % _to.Length], masses[pair]));
            }
        }

        return Price(masses, order);
    }

    private static int[] Carriers(WeightedSample sample) =>
        [.. Enumerable.Range(0, sample.Count).Where(row => sample.Weights[row] > 0)];

    private double Price(double[] masses, double order)
    {
        int[] used = [.. Enumerable.Range(0, masses.Length).Where(pair => masses[pair] > 0)];
        var mean = new PowerMean(order);
        mean.Add(Array.ConvertAll(used, pair => masses[pair]), Array.ConvertAll(used, pair => _lengths[pair]));
        return mean.Value;
    }

    /// <summary>
    /// Makes a very light point's moves add up to its weight, sending it to its nearest partner if it has none. The solver's
    /// error is absolute, and a speck of weight that lies far enough out can be most of the distance.
    /// </summary>
    private void MakeWhole(int point, double[] masses)
    {
        double weight = _marginals[point] / Supply;
        if (weight > Light)
        {
            return;
        }

        int[] pairs = point < _from.Length
            ? [.. _to.Select((_, j) => point * _to.Length + j)]
            : [.. _from.Select((_, i) => i * _to.Length + point - _from.Length)];
        double carried = pairs.Sum(pair => masses[pair]);
        if (carried == 0)
        {
            masses[pairs.MinBy(pair => _lengths[pair])] = weight;
            return;
        }

        Array.ForEach(pairs, pair => masses[pair] = masses[pair] / carried * weight);
    }

    private double[] Cheapest(double order)
    {
        double unit = Math.Max(NearestPartners().Average(), 1e-300), tooShort = 0, tooLong = double.PositiveInfinity;
        for (int round = 0; round < MostRounds; round++)
        {
            double[] costs = Array.ConvertAll(
                _lengths, length => Math.Pow(length / unit, order) is > Floor and var cost ? Math.Min(cost, Cap) : 0);
            double[] masses = Solve(costs);
            double distance = Price(masses, order);
            bool capped = costs.Where((cost, pair) => cost == Cap && masses[pair] > 0).Any();
            if (distance == 0 || (!capped && Math.Pow(distance / unit, order) >= SmallestOptimum))
            {
                return masses;
            }

            // Try the unit that would suit this plan, and if that keeps failing, bisect.
            (tooShort, tooLong) = capped ? (unit, tooLong) : (tooShort, unit);
            double suited = Math.Max(distance, Price(masses, double.PositiveInfinity) / Math.Pow(Cap / 2, 1 / order));
            unit = round < 2 && suited > tooShort && suited < tooLong ? suited
                : tooShort == 0 ? Math.Min(suited, tooLong / 2)
                : double.IsFinite(tooLong) ? Math.Sqrt(tooShort) * Math.Sqrt(tooLong)
                : Math.Max(suited, 2 * tooShort);
        }

        throw new ArithmeticException("The transport program did not settle on a scale.");
    }

    /// <summary>Order infinity: bisects for the least length such that no weight need move farther.</summary>
    private double[] Narrowest()
    {
        double least = NearestPartners().Max();
        double[] candidates = [.. _lengths.Where(length => length >= least).Distinct().Order()];
        double[]? best = null;
        for (int low = 0, high = candidates.Length - 1; best is null || low < high;)
        {
            // The answer is mostly near the lower bound, so the search gallops up from there before it halves.
            int middle = best is null ? Math.Min(high, 8 * low) : (low + high) / 2;
            double[] masses = Solve(Array.ConvertAll(_lengths, length => length > candidates[middle] ? 1.0 : 0));
            bool fits = Price(masses, double.PositiveInfinity) <= candidates[middle];
            (low, high, best) = fits ? (low, middle, masses) : (middle + 1, high, best);
        }

        return best;
    }

    /// <summary>For each point of either sample, the distance to the nearest point of the other.</summary>
    private double[] NearestPartners()
    {
        double[] nearest = [.. _marginals.Select(_ => double.PositiveInfinity)];
        for (int pair = 0; pair < _lengths.Length; pair++)
        {
            (int i, int j) = (pair / _to.Length, _from.Length + pair % _to.Length);
            (nearest[i], nearest[j]) = (Math.Min(nearest[i], _lengths[pair]), Math.Min(nearest[j], _lengths[pair]));
        }

        return nearest;
    }

    /// <summary>The mass of each move. An interior point leaves a trace on every move, and the traces are set to zero.</summary>
    private double[] Solve(double[] costs)
    {
        double[] none = new double[costs.Length], unlimited = [.. Enumerable.Repeat(double.PositiveInfinity, costs.Length)];
        LpResult result = new LinearProgram(_matrix, costs, _marginals, _marginals, none, unlimited).Solve(Options, _cancellation);
        bool nearly = result.Status == SolveStatus.Inaccurate && Math.Max(result.Gap, result.PrimalResidual) < 1e-7;
        if (result.Status != SolveStatus.Optimal && !nearly)
        {
            throw new ArithmeticException("The transport program was not solved. " + result.Reason);
        }

        return [.. result.Values.Select(mass => mass > Sliver * Supply ? mass / Supply : 0)];
    }
}
