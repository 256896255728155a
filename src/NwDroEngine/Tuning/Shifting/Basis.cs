namespace NwDroEngine.Tuning;

internal enum BasisKind
{
    Line,
    Levels,
    Bends,
}

/// <summary>
/// A group of regression features, made from one covariate, that share a ridge penalty and are kept or dropped together.
/// </summary>
internal abstract class Basis(int covariate, int size, BasisKind kind, double[] parameters)
{
    /// <summary>Labels beyond the commonest are too rare to have a level of their own.</summary>
    private const int MostLabels = 64;

    /// <summary>A label seen once would only fit its own row's noise.</summary>
    private const int LeastLabelRows = 2;

    /// <summary>A covariate with no more values than this, such as the hour of the day, may bend at each of them.</summary>
    private const int MostSteps = 32;

    /// <summary>
    /// Choosing the penalties takes time cubic in the number of features, so bends are added only up to this many.
    /// </summary>
    private const int MostFeatures = 160;

    /// <summary>Enough rows to place the knots.</summary>
    private const int KnotRows = 2048;

    public int Covariate => covariate;

    public int Size => size;

    public BasisKind Kind => kind;

    /// <summary>A line's mean and deviation, the codes of the levels, or the knots of the bends.</summary>
    public double[] Parameters => parameters;

    /// <summary>A group from its parts, or null if no fit could have made it.</summary>
    public static Basis? Of(int covariate, BasisKind kind, double[] parameters) => kind switch
    {
        BasisKind.Line when parameters.Length == 2 && parameters[1] > 0 => new Line(covariate, parameters[0], parameters[1]),
        BasisKind.Levels when parameters.Length is > 0 and <= MostLabels => new Levels(covariate, parameters),
        BasisKind.Bends when parameters.Length is > 1 and <= MostFeatures + 1 &&
            parameters.Skip(1).Select((knot, before) => knot - parameters[before]).All(width => width is > 0 and <= double.MaxValue) =>
            new Bends(covariate, parameters),
        _ => null,
    };

    public static List<Basis> For(History history, Shift shift, Predicate<int>? staysStraight)
    {
        var groups = new List<Basis>();
        var numeric = new List<int>();
        for (int j = 0; j < history.CovariateCount; j++)
        {
            if (history.Summary(j).IsConstant)
            {
                continue;
            }

            bool isText = history.CovariateAt(j).IsText;
            groups.Add(isText
                ? new Levels(j, CommonLabels(history.Column(j), MostLabels, LeastLabelRows))
                : new Line(j, history.Summary(j).Mean, history.Summary(j).Deviation));
            numeric.AddRange(isText || staysStraight?.Invoke(j) == true ? [] : [j]);
        }

        groups.RemoveAll(group => group.Size == 0);
        int room = MostFeatures - groups.Sum(group => group.Size);
        foreach (int j in shift == Shift.Curved ? numeric : [])
        {
            double[] knots = Knots(history.Column(j), Math.Min(room, 2 * MostFeatures / numeric.Count));
            if (knots.Length > 2)
            {
                groups.Add(new Bends(j, knots));
                room -= knots.Length - 1;
            }
        }

        return groups;
    }

    /// <summary>Writes one of the group's features for each of the covariate's values.</summary>
    public abstract void Evaluate(int feature, ReadOnlySpan<double> values, Span<double> features);

    /// <summary>The codes of the commonest labels that have at least so many rows.</summary>
    public static double[] CommonLabels(ReadOnlySpan<double> codes, int most, int leastRows)
    {
        var counts = new Dictionary<int, int>();
        foreach (double code in codes)
        {
            counts[(int)code] = counts.GetValueOrDefault((int)code) + 1;
        }

        IEnumerable<int> common = counts.Keys.Where(code => counts[code] >= leastRows).OrderBy(code => -counts[code]).Take(most);
        return [.. common.Select(code => (double)code)];
    }

    /// <summary>
    /// Every distinct value if there are few, and otherwise quantiles, whose number grows as the cube root of the rows.
    /// </summary>
    private static double[] Knots(ReadOnlySpan<double> column, int mostSteps)
    {
        var sorted = new double[Math.Min(column.Length, KnotRows)];
        var random = new SeededRandom(0);
        for (int i = 0; i < sorted.Length; i++)
        {
            sorted[i] = column[sorted.Length == column.Length ? i : random.Below(column.Length)];
        }

        Array.Sort(sorted);
        double[] distinct = [.. sorted.Distinct()];
        if (distinct.Length <= Math.Min(Math.Min(MostSteps, mostSteps), sorted.Length / 3))
        {
            return distinct;
        }

        int steps = Math.Min(mostSteps, (int)(1.5 * Math.Cbrt(sorted.Length)));
        return steps < 2 ? [] : [.. Enumerable.Range(0, steps + 1).Select(k => sorted[k * (sorted.Length - 1) / steps]).Distinct()];
    }

    /// <summary>The covariate in standard units.</summary>
    private sealed class Line(int covariate, double mean, double deviation) : Basis(covariate, 1, BasisKind.Line, [mean, deviation])
    {
        /// <summary>Keeps the prediction and its leverage finite for an absurdly far query.</summary>
        private const double Farthest = 1e12;

        public override void Evaluate(int feature, ReadOnlySpan<double> values, Span<double> features)
        {
            for (int i = 0; i < values.Length; i++)
            {
                features[i] = Math.Clamp((values[i] - mean) / deviation, -Farthest, Farthest);
            }
        }
    }

    /// <summary>One indicator for each label.</summary>
    private sealed class Levels(int covariate, double[] codes) : Basis(covariate, codes.Length, BasisKind.Levels, codes)
    {
        public override void Evaluate(int feature, ReadOnlySpan<double> values, Span<double> features)
        {
            for (int i = 0; i < values.Length; i++)
            {
                features[i] = values[i] == Parameters[feature] ? 1 : 0;
            }
        }
    }

    /// <summary>
    /// A ramp from 0 to 1 between each pair of knots. The penalty then falls on the rises, and the ends stay flat.
    /// </summary>
    private sealed class Bends(int covariate, double[] knots) : Basis(covariate, knots.Length - 1, BasisKind.Bends, knots)
    {
        public override void Evaluate(int feature, ReadOnlySpan<double> values, Span<double> features)
        {
            double start = Parameters[feature], width = Parameters[feature + 1] - start;
            for (int i = 0; i < values.Length; i++)
            {
                features[i] = double.MinNative(double.MaxNative((values[i] - start) / width, 0), 1);
            }
        }
    }
}
