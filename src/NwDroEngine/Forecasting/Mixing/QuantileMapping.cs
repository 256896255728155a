using NwDroEngine.Weighting;

namespace NwDroEngine.Forecasting;

/// <summary>
/// Gives a mixture one point for each row, so that it can stand wherever a kernel's sample does. The rows are ranked by the weighted mean
/// of their points, and each takes the mixture's quantile at the middle of its own weight. Each outcome's distribution is thus kept to
/// within half a row's weight, and the rows keep the dependence between outcomes. One thread uses it at a time.
/// </summary>
internal sealed class QuantileMapping
{
    private int[] _order = [];
    private int[] _rowOrder = [];
    private uint[] _keys = [];
    private int[] _spare = [];

    /// <summary>The rows that have weight.</summary>
    public int[] Rows { get; private set; } = [];

    /// <summary>The mixture's points, member after member, each member in the order of <see cref="Rows"/>.</summary>
    public double[] Points { get; private set; } = [];

    /// <summary>Their weights, which sum to 1.</summary>
    public double[] Weights { get; private set; } = [];

    /// <summary>Room for a second set of weights over all rows.</summary>
    public double[] Other { get; private set; } = [];

    private double[] Centres { get; set; } = [];

    public void Reserve(int rows, int members)
    {
        if (Rows.Length < rows)
        {
            int most = members * rows;
            (Rows, _rowOrder, Other, Centres) = (new int[rows], new int[rows], new double[rows], new double[rows]);
            (Points, Weights, _order, _spare, _keys) = (new double[most], new double[most], new int[most], new int[most], new uint[most]);
        }
    }

    /// <summary>Writes one outcome of each listed row's point.</summary>
    /// <param name="count">The number of rows that have weight.</param>
    /// <param name="members">The number of members.</param>
    /// <param name="rowWeights">Each row's weight over all members, by its number in the history.</param>
    /// <param name="points">The sample's points from that outcome of the first row on.</param>
    /// <param name="stride">The number of outcomes.</param>
    public void Map(int count, int members, double[] rowWeights, Span<double> points, int stride)
    {
        for (int i = 0; i < count; i++)
        {
            double sum = 0;
            for (int at = i; at < members * count; at += count)
            {
                sum += Weights[at] * Points[at];
            }

            Centres[i] = sum / rowWeights[Rows[i]];
        }

        Sort(Centres.AsSpan(0, count), _rowOrder);
        Sort(Points.AsSpan(0, members * count), _order);
        double passed = 0, reached = 0;
        int next = 0, last = _order[0];
        foreach (int i in _rowOrder.AsSpan(0, count))
        {
            // Weights are ratios of small numbers and their sums often tie, so the middle is moved a little off them.
            double weight = rowWeights[Rows[i]], middle = passed + 0.500001 * weight;
            for (; reached < middle && next < members * count; next++)
            {
                (last, reached) = Weights[_order[next]] > 0 ? (_order[next], reached + Weights[_order[next]]) : (last, reached);
            }

            (points[Rows[i] * stride], passed) = (Points[last], passed + weight);
        }
    }

    /// <summary>
    /// A radix sort on 24 bits of each value's place in the range. It is stable, and blind to rounding, so the order is the same on every
    /// runtime.
    /// </summary>
    private void Sort(ReadOnlySpan<double> values, int[] order)
    {
        const int Digits = 256;
        (double lowest, double highest) = ColumnSummary.RangeOf(values);
        double perUnit = highest - lowest > 1e-290 ? (Digits * Digits * Digits - 1) / (highest - lowest) : 0;
        Span<int> starts = stackalloc int[3 * Digits];
        starts.Clear();
        Span<uint> keys = _keys.AsSpan(0, values.Length);
        for (int i = 0; i < keys.Length; i++)
        {
            uint key = keys[i] = (uint)(int)((values[i] - lowest) * perUnit + 0.3);
            starts[(byte)key]++;
            starts[Digits + (byte)(key >> 8)]++;
            starts[2 * Digits + (byte)(key >> 16)]++;
        }

        for (int digit = 0, low = 0, middle = 0, high = 0; digit < Digits; digit++)
        {
            (starts[digit], low) = (low, low + starts[digit]);
            (starts[Digits + digit], middle) = (middle, middle + starts[Digits + digit]);
            (starts[2 * Digits + digit], high) = (high, high + starts[2 * Digits + digit]);
        }

        for (int i = 0; i < keys.Length; i++)
        {
            order[starts[(byte)keys[i]]++] = i;
        }

        foreach (int i in order.AsSpan(0, keys.Length))
        {
            _spare[starts[Digits + (byte)(keys[i] >> 8)]++] = i;
        }

        foreach (int i in _spare.AsSpan(0, keys.Length))
        {
            order[starts[2 * Digits + (byte)(keys[i] >> 16)]++] = i;
        }
    }
}
