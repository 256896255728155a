using NwDroEngine.Weighting;

namespace NwDroEngine;

/// <summary>Finds cells that cannot be measurements of the same thing as the rest of their column, such as 999999 or 1e30.</summary>
/// <remarks>
/// The test is a gap, not a distance from the mean: a holiday peak, a market crash and a heavy tail lie many standard deviations
/// out, but never a hundred times beyond all other values.
/// </remarks>
public static class WildValues
{
    /// <summary>A cell is wild if it is this many times the size of every ordinary one.</summary>
    private const double Gap = 100;

    /// <summary>The gap in a column that is mostly zeros, whose few other values say little of how large one can be.</summary>
    private const double IntermittentGap = 1e4;

    /// <summary>The gap for a run of nines, the usual code for a missing value.</summary>
    private const double CodeGap = 5;

    /// <summary>Among zeros alone nothing gives a scale, so only a size that no count reaches is wild.</summary>
    private const double BeyondAnyCount = 1e15;

    /// <summary>More cells than this share are a second level of the data. A code for missing values may be commoner.</summary>
    private const double MostWild = 0.05, MostCodes = 0.25;

    /// <summary>Fewer cells than this do not show what is ordinary.</summary>
    private const int LeastCells = 8;

    /// <summary>The zero-based rows of the wild cells, in order. Most columns have none.</summary>
    /// <param name="column">The values. Any that are not finite count as missing.</param>
    public static IReadOnlyList<int> Find(ReadOnlySpan<double> column)
    {
        var finite = new double[column.Length];
        int count = 0;
        foreach (double value in column)
        {
            finite[count] = value;
            count += double.IsFinite(value) ? 1 : 0;
        }

        var rows = new List<int>();
        Fences fences = FencesOf(finite.AsSpan(0, count));
        for (int row = 0; row < column.Length; row++)
        {
            if (double.IsFinite(column[row]) && fences.Excludes(column[row]))
            {
                rows.Add(row);
            }
        }

        return rows.AsReadOnly();
    }

    /// <summary>Where the wild cells of a finite column begin. It takes linear time.</summary>
    internal static Fences FencesOf(ReadOnlySpan<double> column)
    {
        if (column.Length < LeastCells)
        {
            return Fences.None;
        }

        (double lowest, double highest) = ColumnSummary.RangeOf(column);
        double largest = Math.Max(-lowest, highest);
        double size = MayHaveGap(column, largest) ? LeastWildSize(column, largest) : double.PositiveInfinity;
        var fences = new Fences(lowest <= -size ? -size : double.NegativeInfinity, highest >= size ? size : double.PositiveInfinity);
        return lowest < 0 && !fences.Excludes(lowest) && IsCode(-lowest, 2) && StandsApart(column, lowest, fences)
            ? fences with { Low = lowest }
            : fences;
    }

    /// <summary>A gap leaves few cells near the largest, and most columns fail that within their first rows.</summary>
    private static bool MayHaveGap(ReadOnlySpan<double> column, double largest)
    {
        int room = (int)(MostCodes * column.Length);
        for (int i = 0; i < column.Length && room >= 0; i++)
        {
            room -= Math.Abs(column[i]) * CodeGap > largest ? 1 : 0;
        }

        return room >= 0 && largest > 0;
    }

    /// <summary>
    /// The size just above the lowest gap that is wide enough. Sizes are grouped by binary exponent, since every gap lies between
    /// two such groups.
    /// </summary>
    private static double LeastWildSize(ReadOnlySpan<double> column, double largest)
    {
        const int Exponents = 2048;
        Span<int> counts = stackalloc int[Exponents];
        counts.Clear();
        int zeros = 0;
        foreach (double value in column)
        {
            zeros += value == 0 ? 1 : 0;
            counts[Exponent(value)]++;
        }

        double wildSize = double.PositiveInfinity;
        for (int group = Exponent(largest), above = 0; group > 0; group--)
        {
            above += counts[group];
            if (above > MostCodes * column.Length)
            {
                break;
            }

            // Sizes that are five times apart have at least one empty exponent between them.
            if (counts[group] > 0 && counts[group - 1] == 0)
            {
                (double below, double least) = AroundGap(column, group);
                bool isFew = above <= Math.Max(1, MostWild * column.Length);
                bool isWild = IsCode(least, 3) ? least >= CodeGap * below
                    : below == 0 ? isFew && least >= BeyondAnyCount
                    : isFew && least >= (2 * zeros > column.Length ? IntermittentGap : Gap) * below;
                wildSize = isWild ? least : wildSize;
            }
        }

        return wildSize;
    }

    private static int Exponent(double value) => (int)(BitConverter.DoubleToInt64Bits(value) >> 52) & 0x7FF;

    /// <summary>The largest size with a lower exponent, and the least of the others.</summary>
    private static (double Below, double Above) AroundGap(ReadOnlySpan<double> column, int exponent)
    {
        double below = 0, above = double.PositiveInfinity;
        foreach (double value in column)
        {
            double size = Math.Abs(value);
            (below, above) = Exponent(value) < exponent ? (Math.Max(below, size), above) : (below, Math.Min(above, size));
        }

        return (below, above);
    }

    /// <summary>Whether a size is a run of nines, as 999 and 9999.9 are, with at least so many before the point.</summary>
    private static bool IsCode(double size, int leastNines)
    {
        double power = Math.Pow(10, Math.Round(Math.Log10(size))), shortfall = power - size;
        return power >= Math.Pow(10, leastNines) && power <= BeyondAnyCount &&
            (shortfall == 1 || Math.Abs(shortfall - 0.1) < 1e-6 || Math.Abs(shortfall - 0.01) < 1e-6);
    }

    /// <summary>A negative code need not be large: −999 among pressures near 1,000 lies many of their ranges away.</summary>
    private static bool StandsApart(ReadOnlySpan<double> column, double code, Fences fences)
    {
        double lowest = double.PositiveInfinity, highest = double.NegativeInfinity;
        int codes = 0;
        foreach (double value in column)
        {
            codes += value == code ? 1 : 0;
            if (value != code && !fences.Excludes(value))
            {
                (lowest, highest) = (Math.Min(lowest, value), Math.Max(highest, value));
            }
        }

        return codes <= MostCodes * column.Length && lowest - code > CodeGap * (highest - lowest);
    }

    /// <summary>The wild cells of a column are those at or beyond these two values.</summary>
    internal readonly record struct Fences(double Low, double High)
    {
        public static Fences None => new(double.NegativeInfinity, double.PositiveInfinity);

        public bool ExcludesAny => double.IsFinite(Low) || double.IsFinite(High);

        public bool Excludes(double value) => value <= Low || value >= High;
    }
}
