namespace NwDroEngine.Forecasting;

/// <summary>
/// The values of single covariates at which the outcome has always been the same, as sales are on the day that a shop is shut. A forest
/// blurs such a group when it is small, since many of its trees split on something else first.
/// </summary>
/// <remarks>
/// A group counts only if chance cannot explain it. The evidence is its number of separate runs of rows, against how often the rows
/// beside those runs, or all other rows, have the same outcome. So the months before a product's launch are no such group. A long run
/// counts for more if the outcome begins and ends exactly with it, as in hourly sales around a day's closure.
/// </remarks>
internal sealed class ConstantGroups
{
    /// <summary>The most probability that any group of a history is a coincidence.</summary>
    private const double Significance = 1e-3;

    private const int LeastRuns = 2;

    private readonly FeatureTable _table;

    /// <summary>The least likely coincidence comes first.</summary>
    private readonly (int Covariate, int Bin)[] _groups;

    public ConstantGroups(History history, FeatureTable table)
    {
        _table = table;
        var found = new List<(int Covariate, int Bin, double Chance)>();
        int tested = 0;
        for (int j = 0; j < history.CovariateCount; j++)
        {
            (int[] firstRows, ulong mixed) = Survey(history, table.Columns[j]);
            for (int bin = 0; bin < Bins.Most; bin++)
            {
                // The last bin of a label holds all the rare and the new ones, which are no group.
                bool isGroup = firstRows[bin] >= 0 && !(table.Bins[j].IsLabel && bin == Bins.Most - 1);
                tested += isGroup ? 1 : 0;
                if (isGroup && (mixed >> bin & 1) == 0)
                {
                    found.Add((j, bin, Chance(history, table.Columns[j], bin, firstRows[bin])));
                }
            }
        }

        _groups = [.. found.Where(group => group.Chance * tested < Significance).OrderBy(group => group.Chance)
            .Select(group => (group.Covariate, group.Bin))];
    }

    public bool Uses(int covariate) => Array.Exists(_groups, group => group.Covariate == covariate);

    /// <summary>If a point falls in a group, writes equal weights on the group's rows and returns true.</summary>
    public bool TryWeigh(byte[] point, Span<double> weights)
    {
        foreach ((int covariate, int bin) in _groups)
        {
            if (point[covariate] == bin)
            {
                for (int row = 0; row < weights.Length; row++)
                {
                    weights[row] = _table.Columns[covariate][row] == bin ? 1 : 0;
                }

                Weighting.Sums.Normalise(weights);
                return true;
            }
        }

        return false;
    }

    /// <summary>The first row of each bin or −1, and the set of bins that hold more than one outcome or a censored one.</summary>
    private static (int[] FirstRows, ulong Mixed) Survey(History history, byte[] bins)
    {
        var firstRows = new int[Bins.Most];
        Array.Fill(firstRows, -1);
        ulong mixed = 0;
        for (int row = 0; row < bins.Length; row++)
        {
            int bin = bins[row];
            if ((mixed >> bin & 1) == 0)
            {
                firstRows[bin] = firstRows[bin] < 0 ? row : firstRows[bin];
                mixed |= history.SameOutcome(row, firstRows[bin]) && !history.IsCensored(row) ? 0 : 1UL << bin;
            }
        }

        return (firstRows, mixed);
    }

    /// <summary>The probability that the later runs of a bin would all repeat the outcome of its first row by chance.</summary>
    private static double Chance(History history, byte[] bins, int bin, int firstRow)
    {
        // A spell of the outcome that overlaps a run of its own length coincides with it in one of at least that many places.
        int runs = 0;
        double alignment = 1;
        bool Differs(int row) => (uint)row < (uint)bins.Length && !history.SameOutcome(row, firstRow);
        for (int row = firstRow, start = firstRow; row < bins.Length; row++)
        {
            if (bins[row] != bin)
            {
                start = row + 1;
            }
            else if (row + 1 == bins.Length || bins[row + 1] != bin)
            {
                runs++;
                alignment /= Differs(start - 1) && Differs(row + 1) ? row + 1 - start : 1;
            }
        }

        // The first row counts among the others, so that their share is never 0.
        double others = 1, sameOthers = 1, beside = 0, sameBeside = 0;
        for (int row = 0; row < bins.Length && runs >= LeastRuns; row++)
        {
            if (bins[row] != bin)
            {
                int same = history.SameOutcome(row, firstRow) ? 1 : 0;
                bool isBeside = (row > 0 && bins[row - 1] == bin) || (row + 1 < bins.Length && bins[row + 1] == bin);
                (others, sameOthers) = (others + 1, sameOthers + same);
                (beside, sameBeside) = isBeside ? (beside + 1, sameBeside + same) : (beside, sameBeside);
            }
        }

        return runs < LeastRuns ? 1 : alignment * Math.Pow(Math.Max(sameOthers / others, sameBeside / beside), runs - 1);
    }
}
