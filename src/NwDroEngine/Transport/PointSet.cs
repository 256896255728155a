namespace NwDroEngine.Transport;

/// <summary>The distinct points of positive weight of a sample. Rows that repeat a point are pooled.</summary>
internal sealed class PointSet
{
    private readonly WeightedSample _sample;

    // One row of the sample for each point.
    private readonly int[] _rows;

    // For each row of the sample, its point, or -1 if it has no weight.
    private readonly int[] _pointOfRow;

    public PointSet(WeightedSample sample)
    {
        _sample = sample;
        _pointOfRow = new int[sample.Count];
        var points = new Dictionary<int, int>(new SamePoint(sample));
        List<int> rows = [];
        List<DoubleDouble> sums = [];
        DoubleDouble total = default;
        for (int row = 0; row < sample.Count; row++)
        {
            double weight = sample.Weights[row];
            int point = -1;
            if (weight > 0 && !points.TryGetValue(row, out point))
            {
                points[row] = point = rows.Count;
                rows.Add(row);
                sums.Add(default);
            }

            if ((_pointOfRow[row] = point) >= 0)
            {
                (sums[point], total) = (sums[point] + weight, total + weight);
            }
        }

        _rows = [.. rows];
        Weights = [.. sums.Select(sum => sum.Value / total.Value)];
    }

    private PointSet(WeightedSample sample, int[] rows, double[] weights) =>
        (_sample, _rows, _pointOfRow, Weights) = (sample, rows, [], weights);

    public int Count => _rows.Length;

    public int Dimension => _sample.Dimension;

    /// <summary>The weights, which sum to 1 but for one rounding of each.</summary>
    public double[] Weights { get; }

    public ReadOnlySpan<double> this[int point] => _sample.Point(_rows[point]);

    /// <summary>Turns moves between points into moves between the samples' rows, in the order of those rows.</summary>
    public static IEnumerable<TransportMove> ByRow(List<TransportMove> moves, PointSet from, PointSet to)
    {
        IEnumerable<TransportMove> fromRows = from.ShareOut(moves).Select(Reversed);
        return to.ShareOut(fromRows).Select(Reversed).OrderBy(move => move.From).ThenBy(move => move.To);
    }

    public static TransportMove Reversed(TransportMove move) => new(move.To, move.From, move.Mass);

    /// <summary>A systematic sample: the points on which so many evenly spaced levels of the cumulative weight fall.</summary>
    public PointSet Thinned(int draws)
    {
        if (draws >= Count)
        {
            return this;
        }

        List<int> rows = [];
        List<double> weights = [];
        double cumulative = 0;
        for (int point = 0, drawn = 0; point < Count; point++)
        {
            cumulative += Weights[point];
            int reached = (int)(cumulative * draws + 0.5);
            if (reached > drawn)
            {
                rows.Add(_rows[point]);
                weights.Add((double)(reached - drawn) / draws);
                drawn = reached;
            }
        }

        return new PointSet(_sample, [.. rows], [.. weights]);
    }

    /// <summary>
    /// Shares the moves from each point among its rows, by the north-west corner rule. The lightest come first on both sides, so
    /// that the heaviest take up the rounding.
    /// </summary>
    private IEnumerable<TransportMove> ShareOut(IEnumerable<TransportMove> moves)
    {
        // A move and a row that differ by less than this share of either use each other up.
        const double Tie = 1e-14;
        ILookup<int, int> rowsOfPoint = Enumerable.Range(0, _sample.Count).ToLookup(row => _pointOfRow[row]);
        foreach (IGrouping<int, TransportMove> group in moves.GroupBy(move => move.From))
        {
            int[] rows = [.. rowsOfPoint[group.Key].OrderBy(row => _sample.Weights[row])];
            int next = 0;
            DoubleDouble room = _sample.Weights[rows[0]];
            foreach (TransportMove move in group.OrderBy(move => move.Mass))
            {
                for (DoubleDouble left = move.Mass; left.Value > 0;)
                {
                    bool isLast = next == rows.Length - 1;
                    DoubleDouble mass = isLast || (left - room).Value <= Tie * move.Mass ? left : room;
                    yield return new TransportMove(rows[next], move.To, mass.Value);
                    (left, room) = (left - mass, room - mass);
                    room = isLast || room.Value > Tie * _sample.Weights[rows[next]] ? room : _sample.Weights[rows[++next]];
                }
            }
        }
    }

    private sealed class SamePoint(WeightedSample sample) : IEqualityComparer<int>
    {
        public bool Equals(int x, int y) => sample.Point(x).SequenceEqual(sample.Point(y));

        public int GetHashCode(int row)
        {
            ulong hash = 0;
            foreach (double coordinate in sample.Point(row))
            {
                // Adding zero makes both zeros one value. Whole numbers differ only in their top bits, which are folded down.
                hash = (hash ^ (ulong)BitConverter.DoubleToInt64Bits(coordinate + 0.0)) * 0x9E3779B97F4A7C15;
                hash ^= hash >> 32;
            }

            return (int)hash;
        }
    }
}
