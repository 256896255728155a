namespace NwDroEngine;

// Histories made from other histories.
public sealed partial class History
{
    /// <summary>A run of consecutive rows. It shares this history's memory, and is scaled by its own standard deviations.</summary>
    /// <param name="start">The zero-based first row.</param>
    /// <param name="count">The number of rows, at least 1.</param>
    public History Slice(int start, int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(start);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, Count - start);
        return new History(this, start, count);
    }

    /// <summary>
    /// The same rows, of which some show only a lower limit on their outcome, as sales do on a day that sold out. Every sample from
    /// the result passes the weight of those rows to larger outcomes, by the Kaplan-Meier estimate.
    /// </summary>
    /// <param name="censored">For each row, whether its outcome is only a lower limit.</param>
    /// <exception cref="ArgumentException">The history has several outcomes in a row.</exception>
    public History WithCensoring(IReadOnlyList<bool> censored)
    {
        ArgumentNullException.ThrowIfNull(censored);
        Require.Length(censored.Count, Count, "censoring flags (one for each row)", nameof(censored));
        if (Dimension > 1)
        {
            throw new ArgumentException(
                $"Censoring needs one outcome in a row, but there are {Require.Text(Dimension)}. Decide each item alone.",
                nameof(censored));
        }

        return Copy(new double[]?[CovariateCount], censored.Contains(true) ? [.. censored] : null);
    }

    /// <summary>
    /// A history of arrays that the caller has checked and now gives up. The rows' positions count up from the origin, unless given.
    /// </summary>
    internal static History Of(
        Covariate[] covariates, double[] outcomes, int dimension, double[]? weights, bool[]? censored, int origin, bool isTimeOrdered,
        int[]? positions = null) =>
        new(covariates, outcomes, dimension, weights)
        {
            IsTimeOrdered = isTimeOrdered,
            _censored = censored,
            _origin = origin,
            _positions = positions,
        };

    internal static T[] Gather<T>(ReadOnlySpan<T> table, int width, int[] rows)
    {
        var gathered = new T[rows.Length * width];
        for (int i = 0; i < rows.Length; i++)
        {
            for (int k = 0; k < width; k++)
            {
                gathered[i * width + k] = table[rows[i] * width + k];
            }
        }

        return gathered;
    }

    internal History InTimeOrder() => new(this, 0, Count) { IsTimeOrdered = true };

    internal History WithoutOwnWeights() => new(this, 0, Count) { _weights = null };

    /// <summary>The same rows with new values for some covariates. A null keeps the covariate as it is.</summary>
    internal History WithColumns(double[]?[] columns) => Copy(columns, _censored is null ? null : Censored.ToArray());

    /// <summary>The same rows with one more covariate.</summary>
    internal History WithCovariate(Covariate added) =>
        new([.. OwnCovariates(), added], Outcomes.ToArray(), Dimension, null) { IsTimeOrdered = IsTimeOrdered };

    /// <summary>The same covariates with other outcomes, row after row. It takes ownership of the array.</summary>
    internal History WithOutcomes(double[] outcomes, int dimension) =>
        new(OwnCovariates(), outcomes, dimension, null) { IsTimeOrdered = IsTimeOrdered };

    /// <summary>A copy of the given rows, in the given order. Each keeps its <see cref="PositionOf"/>.</summary>
    internal History Gather(int[] rows)
    {
        var covariates = new Covariate[_covariates.Length];
        for (int j = 0; j < covariates.Length; j++)
        {
            covariates[j] = _covariates[j].With(Gather(Column(j), 1, rows));
        }

        return new History(covariates, Gather(Outcomes, Dimension, rows), Dimension, _weights is null ? null : Gather(OwnWeights, 1, rows))
        {
            IsTimeOrdered = IsTimeOrdered,
            _censored = _censored is null ? null : Gather(Censored, 1, rows),
            _positions = Array.ConvertAll(rows, PositionOf),
        };
    }

    /// <summary>These rows followed by later ones, whose covariates are matched by name.</summary>
    /// <param name="rows">The later rows.</param>
    /// <param name="window">The most rows to keep, the oldest being dropped.</param>
    internal History Append(History rows, int window)
    {
        Require.Length(rows.Dimension, Dimension, "outcomes in each new row", nameof(rows));
        Require.Length(rows.CovariateCount, CovariateCount, "covariates of the new rows", nameof(rows));
        if (_weights is not null || rows._weights is not null)
        {
            throw new ArgumentException(
                "Rows with the caller's own weights cannot be joined, as each set of weights has its own scale. Fit again instead.",
                nameof(rows));
        }

        int dropped = (int)Math.Max(0, (long)Count + rows.Count - window);
        T[] Join<T>(ReadOnlySpan<T> old, ReadOnlySpan<T> added, int width) =>
            [.. old[Math.Min(old.Length, dropped * width)..], .. added[Math.Max(0, dropped * width - old.Length)..]];

        var covariates = new Covariate[CovariateCount];
        for (int j = 0; j < covariates.Length; j++)
        {
            string name = _covariates[j].Name;
            int other = rows._covariates[j].Name == name ? j : IndexOfName(Array.ConvertAll(rows._covariates, each => each.Name), name);
            if (other < 0 || rows._covariates[other].IsText != _covariates[j].IsText)
            {
                throw new ArgumentException(
                    $"The new rows have no {(_covariates[j].IsText ? "text" : "numeric")} covariate called {name}.", nameof(rows));
            }

            Covariate added = _covariates[j].Adopt(rows._covariates[other], rows.Column(other));
            covariates[j] = added.With(Join(Column(j), added.Values, 1));
        }

        bool[]? censored = _censored is null && rows._censored is null ? null
            : Join(_censored is null ? new bool[Count] : Censored, rows._censored is null ? new bool[rows.Count] : rows.Censored, 1);
        int[]? positions = _positions is null
            ? null
            : Join<int>(_positions.AsSpan(_start, Count), Enumerable.Range(PositionOf(Count - 1) + 1, rows.Count).ToArray(), 1);
        return Of(covariates, Join(Outcomes, rows.Outcomes, Dimension), Dimension, null, censored, PositionOf(0) + dropped, IsTimeOrdered,
            positions);
    }

    /// <summary>The covariates, holding this history's rows and no others.</summary>
    private Covariate[] OwnCovariates() =>
        [.. _covariates.Select((each, j) => each.Values.Length == Count ? each : each.With(Column(j).ToArray()))];

    private History Copy(double[]?[] columns, bool[]? censored)
    {
        var covariates = new Covariate[CovariateCount];
        for (int j = 0; j < covariates.Length; j++)
        {
            covariates[j] = _covariates[j].With(columns[j] ?? Column(j).ToArray());
        }

        return new History(covariates, Outcomes.ToArray(), Dimension, _weights is null ? null : OwnWeights.ToArray())
        {
            IsTimeOrdered = IsTimeOrdered,
            _censored = censored,
            _origin = PositionOf(0),
            _positions = _positions?.AsSpan(_start, Count).ToArray(),
        };
    }
}
