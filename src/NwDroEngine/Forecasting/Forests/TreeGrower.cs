using System.Diagnostics;
using System.Numerics;
using NwDroEngine.Tuning;

namespace NwDroEngine.Forecasting;

/// <summary>What one tree may split on.</summary>
/// <param name="Features">This many of the first features.</param>
/// <param name="RestrictsTime">Whether time counts only at a decisive change of level.</param>
internal readonly record struct TreeScope(int Features, bool RestrictsTime);

/// <summary>Grows least-squares trees (CART) on three targets at once, from histograms. One thread uses it at a time.</summary>
/// <remarks>
/// A row's targets are the first three lanes of a vector whose fourth is 1, so one addition updates a bin's sums and its count. Most nodes
/// are small, and a word of occupied bins lets them skip the empty ones. The targets lie on a grid on which single-precision sums are exact
/// (see <see cref="Targets"/>), so no split depends on the order of addition.
/// </remarks>
/// <param name="table">The features.</param>
/// <param name="leastLeaf">The fewest rows of its sample that a leaf may hold.</param>
internal sealed class TreeGrower(FeatureTable table, int leastLeaf)
{
    /// <summary>The share of the features that each split chooses from. Fewer make the trees differ more, and each one worse.</summary>
    private const double TriedShare = 0.5;

    /// <summary>With fewer to choose from, too many splits fall on a feature that says nothing.</summary>
    private const int LeastTried = 3;

    /// <summary>
    /// Only this many levels at the top may split on time, which is enough to set a launch or a lasting change apart. Deeper splits
    /// would fit passing spells, and give every later query the last of them.
    /// </summary>
    private const int TimeLevels = 2;

    /// <summary>
    /// A change that lasts looks like a season that will turn, unless it is large. A tree that restricts time splits on it only where that
    /// removes this share of the node's sum of squares.
    /// </summary>
    private const float DecisiveShare = 0.3f;

    /// <summary>
    /// A split must beat the best so far by this factor. Two features often cut the same rows, and rounding must not choose between them.
    /// </summary>
    private const float Improvement = 1.0001f;

    private readonly Vector4[] _histogram = new Vector4[Bins.Most];
    private readonly int[] _spare = new int[Math.Min(table.Count, Forest.MostSample)];
    private readonly int[] _candidates = new int[table.Varying.Length];
    private readonly int _tried = Math.Max(LeastTried, (int)Math.Round(TriedShare * table.Varying.Length));
    private readonly List<Node> _nodes = [];
    private Vector4[] _targets = [];
    private SeededRandom _random = null!;
    private TreeScope _scope;
    private int _leaves;

    /// <summary>Grows one tree on some rows, which it reorders.</summary>
    public Tree Grow(Span<int> rows, Vector4[] targets, TreeScope scope, SeededRandom random)
    {
        (_targets, _scope, _random, _leaves) = (targets, scope, random, 0);
        table.Varying.CopyTo(_candidates, 0);
        _nodes.Clear();
        Grow(rows, 0);
        return new Tree([.. _nodes]);
    }

    /// <summary>The sum of squares that a split removes, over the node's count, given the left side's sums and the node's means.</summary>
    private static float Gain(Vector4 left, Vector4 mean, float count)
    {
        Vector4 excess = left - left.W * mean, squares = excess * excess;
        return (squares.X + squares.Y + squares.Z) / (left.W * (count - left.W));
    }

    private void Grow(Span<int> rows, int depth)
    {
        (int feature, ulong left) = rows.Length >= 2 * leastLeaf && depth < Tree.MostDepth ? BestSplit(rows, depth) : (-1, 0);
        if (feature < 0)
        {
            _nodes.Add(new Node(0, -1, _leaves++));
            return;
        }

        int at = _nodes.Count, kept = Tree.Partition(rows, table.Columns[feature], left, _spare);
        _nodes.Add(default);
        Grow(rows[..kept], depth + 1);
        _nodes[at] = new Node(left, feature, _nodes.Count);
        Grow(rows[kept..], depth + 1);
    }

    private (int Feature, ulong Left) BestSplit(ReadOnlySpan<int> rows, int depth)
    {
        Vector4 sum = default;
        foreach (int row in rows)
        {
            sum += _targets[row];
        }

        Vector4 mean = sum / new Vector4(rows.Length);
        (int Feature, ulong Left) split = (-1, 0);
        float best = 0;

        // A feature that is constant in the node does not count as tried.
        for (int k = 0, tried = 0; k < _candidates.Length && tried < _tried; k++)
        {
            int other = k + _random.Below(_candidates.Length - k), feature = _candidates[other];
            (_candidates[other], _candidates[k]) = (_candidates[k], feature);
            if (feature >= _scope.Features || (depth >= TimeLevels && table.IsTime[feature]))
            {
                continue;
            }

            ulong occupied = Tally(rows, table.Columns[feature]);
            if ((occupied & (occupied - 1)) == 0)
            {
                _histogram[BitOperations.TrailingZeroCount(occupied)] = default;
                continue;
            }

            bool isRestricted = _scope.RestrictsTime && table.IsTime[feature];
            float gain = isRestricted ? Math.Max(best, DecisiveShare * Variance(rows, mean)) : best;
            ulong left = table.Bins[feature].IsLabel
                ? ScanLabels(occupied, mean, rows.Length, ref gain)
                : ScanNumbers(occupied, mean, rows.Length, ref gain);
            (split, best) = left != 0 ? ((feature, left), gain) : (split, best);
            tried += isRestricted ? 0 : 1;
        }

        return split;
    }

    /// <summary>The sum of the targets' variances in a node, which is the gain of a split that explains everything.</summary>
    private float Variance(ReadOnlySpan<int> rows, Vector4 mean)
    {
        double sum = 0;
        foreach (int row in rows)
        {
            Vector4 excess = _targets[row] - mean, squares = excess * excess;
            sum += (double)squares.X + squares.Y + squares.Z;
        }

        return (float)(sum / rows.Length);
    }

    /// <summary>Adds the node's rows to the histogram, which is empty between features, and returns the occupied bins.</summary>
    private unsafe ulong Tally(ReadOnlySpan<int> rows, byte[] feature)
    {
        Debug.Assert(_targets.Length == feature.Length, "Every row has its targets.");
        ulong occupied = 0;
        fixed (Vector4* histogram = _histogram, targets = _targets)
        fixed (byte* column = feature)
        {
            foreach (int row in rows)
            {
                Debug.Assert((uint)row < (uint)feature.Length && feature[row] < Bins.Most, "Every row has a bin.");
                int bin = column[row];
                histogram[bin] += targets[row];
                occupied |= 1UL << bin;
            }
        }

        return occupied;
    }

    /// <summary>The left bins of the best cut, or 0 if none beats the best so far. It empties the histogram.</summary>
    private ulong ScanNumbers(ulong occupied, Vector4 mean, int count, ref float best)
    {
        Vector4[] histogram = _histogram;
        Vector4 left = default;
        float least = leastLeaf, total = count, leading = best;
        int last = -1;
        for (ulong rest = occupied; rest != 0; rest &= rest - 1)
        {
            int bin = BitOperations.TrailingZeroCount(rest);
            left += histogram[bin];
            histogram[bin] = default;
            float gain = Gain(left, mean, total);
            if (gain > leading && left.W >= least && total - left.W >= least)
            {
                (leading, last) = (gain * Improvement, bin);
            }
        }

        if (last < 0)
        {
            return 0;
        }

        // The empty bins between the two sides are shared out evenly.
        best = leading;
        return (2UL << (last + BitOperations.TrailingZeroCount(occupied >> (last + 1)) / 2)) - 1;
    }

    /// <summary>
    /// The same for labels, which are cut in order of their first target's mean: for one target that finds the best of all subsets.
    /// Labels that the node lacks go with the larger side.
    /// </summary>
    private ulong ScanLabels(ulong occupied, Vector4 mean, int count, ref float best)
    {
        Span<float> means = stackalloc float[Bins.Most];
        Span<byte> order = stackalloc byte[Bins.Most];
        int labels = 0;
        for (ulong rest = occupied; rest != 0; rest &= rest - 1)
        {
            int bin = BitOperations.TrailingZeroCount(rest), at = labels++;
            float own = _histogram[bin].X / _histogram[bin].W;
            for (; at > 0 && means[at - 1] > own; at--)
            {
                (means[at], order[at]) = (means[at - 1], order[at - 1]);
            }

            (means[at], order[at]) = (own, (byte)bin);
        }

        Vector4 left = default;
        ulong passed = 0, chosen = 0;
        foreach (int bin in order[..labels])
        {
            (left, passed, _histogram[bin]) = (left + _histogram[bin], passed | 1UL << bin, default);
            if (Gain(left, mean, count) is var gain && gain > best && left.W >= leastLeaf && count - left.W >= leastLeaf)
            {
                (best, chosen) = (gain * Improvement, 2 * left.W >= count ? passed | ~occupied : passed);
            }
        }

        return chosen;
    }
}
