namespace NwDroEngine.Forecasting;

/// <summary>A forest's estimate of the mean outcome: over the trees, the mean of the leaf's rows that are in the tree's bag.</summary>
internal sealed class ForestMean
{
    private readonly int _d;
    private readonly double[] _overall;

    /// <summary>For each tree, leaf after leaf. NaN marks a leaf with no row in the bag.</summary>
    private readonly double[][] _means;

    public ForestMean(Forest forest, Bags bags, History history)
    {
        int n = history.Count, d = _d = history.Dimension;
        (_overall, _means, OutOfBag) =
            (new double[d], Array.ConvertAll(forest.Trees, tree => new double[tree.LeafCount * d]), new double[n * d]);
        double[] sums = new double[n], counts = new double[n];
        for (int k = 0; k < d; k++)
        {
            double[] column = history.OutcomeColumn(k);
            _overall[k] = Weighting.Sums.Of(column) / n;
            Array.Clear(sums);
            Array.Clear(counts);
            for (int t = 0; t < _means.Length; t++)
            {
                for (int leaf = 0; leaf < forest.Trees[t].LeafCount; leaf++)
                {
                    _means[t][leaf * d + k] = LeafMean(forest.Leaf(t, leaf), bags, t, column, sums, counts);
                }
            }

            for (int row = 0; row < n; row++)
            {
                OutOfBag[row * d + k] = counts[row] > 0 ? sums[row] / counts[row] : _overall[k];
            }
        }
    }

    /// <summary>Each row's estimate from the trees that did not learn from it, row after row.</summary>
    public double[] OutOfBag { get; }

    public void Predict(ReadOnlySpan<int> leaves, Span<double> mean)
    {
        for (int k = 0; k < _d; k++)
        {
            double sum = 0, count = 0;
            for (int t = 0; t < _means.Length; t++)
            {
                double value = _means[t][leaves[t] * _d + k];
                (sum, count) = double.IsNaN(value) ? (sum, count) : (sum + value, count + 1);
            }

            mean[k] = count > 0 ? sum / count : _overall[k];
        }
    }

    /// <summary>Returns the mean of a leaf's rows that are in the bag, and credits it to those that are not.</summary>
    private static double LeafMean(ReadOnlySpan<int> rows, Bags bags, int tree, double[] column, double[] sums, double[] counts)
    {
        double sum = 0;
        int held = 0;
        foreach (int row in rows)
        {
            int holds = bags.Holds(tree, row);
            (sum, held) = (sum + holds * column[row], held + holds);
        }

        double mean = sum / held;
        foreach (int row in held > 0 ? rows : [])
        {
            double omits = 1 - bags.Holds(tree, row);
            sums[row] += omits * mean;
            counts[row] += omits;
        }

        return mean;
    }
}
