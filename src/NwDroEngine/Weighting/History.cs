using System.Collections.ObjectModel;
using NwDroEngine.Weighting;

namespace NwDroEngine;

/// <summary>
/// Past rows, each holding what was known (the covariates) and what then happened (the outcomes). A history is immutable and
/// copies what it is given.
/// </summary>
public sealed class History
{
    private readonly Covariate[] _covariates;
    private readonly double[] _outcomes;
    private readonly double[]? _weights;
    private readonly int _start;
    private ColumnSummary[]? _summaries;

    /// <summary>Numeric covariates and one outcome.</summary>
    /// <param name="covariates">One row for each outcome, and one column for each covariate.</param>
    /// <param name="outcomes">What happened in each row.</param>
    public History(double[,] covariates, ReadOnlySpan<double> outcomes)
        : this(Columns(covariates, outcomes.Length), WeightedSample.CheckedCopy(outcomes, 1, nameof(outcomes)), 1, null)
    {
    }

    /// <summary>Numeric covariates and several outcomes.</summary>
    /// <param name="covariates">One column for each covariate.</param>
    /// <param name="outcomes">The same rows, and one column for each outcome.</param>
    public History(double[,] covariates, double[,] outcomes)
        : this(
            Columns(covariates, Rows(outcomes)),
            WeightedSample.CheckedCopy(outcomes, nameof(outcomes)),
            outcomes.GetLength(1),
            null)
    {
    }

    /// <summary>Named covariates, numeric or text, and one outcome.</summary>
    /// <param name="covariates">Any number, each as long as the outcomes.</param>
    /// <param name="outcomes">What happened in each row.</param>
    public History(IReadOnlyList<Covariate> covariates, ReadOnlySpan<double> outcomes)
        : this(Columns(covariates, outcomes.Length), WeightedSample.CheckedCopy(outcomes, 1, nameof(outcomes)), 1, null)
    {
    }

    /// <summary>Named covariates, numeric or text, and several outcomes.</summary>
    /// <param name="covariates">Any number, each with one value for each row of the outcomes.</param>
    /// <param name="outcomes">One column for each outcome.</param>
    public History(IReadOnlyList<Covariate> covariates, double[,] outcomes)
        : this(
            Columns(covariates, Rows(outcomes)),
            WeightedSample.CheckedCopy(outcomes, nameof(outcomes)),
            outcomes.GetLength(1),
            null)
    {
    }

    /// <summary>Outcomes with the caller's own weights in place of covariates, for choosing a radius or for a backtest.</summary>
    /// <param name="outcomes">One point for each row.</param>
    public History(WeightedSample outcomes)
        : this([], Points(outcomes), outcomes.Dimension, outcomes.Weights.ToArray())
    {
    }

    private History(Covariate[] covariates, double[] outcomes, int dimension, double[]? weights)
    {
        _covariates = covariates;
        _outcomes = outcomes;
        _weights = weights;
        Dimension = dimension;
        Count = outcomes.Length / dimension;
    }

    private History(History whole, int start, int count)
        : this(whole._covariates, whole._outcomes, whole.Dimension, whole._weights)
    {
        _start = whole._start + start;
        Count = count;
        IsTimeOrdered = whole.IsTimeOrdered;
    }

    /// <summary>The number of rows.</summary>
    public int Count { get; }

    /// <summary>The number of outcomes in each row.</summary>
    public int Dimension { get; }

    /// <summary>The covariates, in the order that a query follows.</summary>
    public IReadOnlyList<Covariate> Covariates => new ReadOnlyCollection<Covariate>(_covariates);

    /// <summary>
    /// Whether the rows run from oldest to newest. Tuning then judges each choice by predicting later rows from earlier ones;
    /// otherwise it holds out rows at random. A backtest always takes the rows to be in order.
    /// </summary>
    public bool IsTimeOrdered { get; init; }

    /// <summary>For gathered rows, where each stood in the history that they came from.</summary>
    internal int[]? Positions { get; private init; }

    internal int CovariateCount => _covariates.Length;

    /// <summary>All outcomes, row after row.</summary>
    internal ReadOnlySpan<double> Outcomes => new(_outcomes, _start * Dimension, Count * Dimension);

    /// <summary>The caller's own weights, which need not sum to 1 over a slice. Empty when there are none.</summary>
    internal ReadOnlySpan<double> OwnWeights => _weights is null ? default : new(_weights, _start, Count);

    /// <summary>Today's distribution of the outcomes: every row, weighted by the likeness of its covariates to the query.</summary>
    /// <param name="query">Today's covariates, such as <c>[21.5, 1]</c>.</param>
    /// <param name="kernel">The rule for the weights, with its bandwidth given.</param>
    /// <exception cref="ArgumentException">The query does not match the covariates, or no row is within the kernel's reach.</exception>
    public WeightedSample Given(Query query, Kernel kernel)
    {
        ArgumentNullException.ThrowIfNull(kernel);
        var weigher = new Weigher(this, kernel);
        double[] point = Encode(query);
        return Count >= DeferredWeights.LeastCount && weigher.AlwaysReaches
            ? WeightedSample.Wrap(_outcomes, _start * Dimension, Dimension, Count, new DeferredWeights(weigher, point, Count))
            : Sample(weigher.Weigh(point));
    }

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

    /// <summary>The covariates of one row, as a query.</summary>
    /// <param name="row">The zero-based row.</param>
    public Query QueryAt(int row)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(row);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(row, Count);
        var values = new CovariateValue[_covariates.Length];
        for (int j = 0; j < values.Length; j++)
        {
            values[j] = _covariates[j].Decode(Column(j)[row]);
        }

        return new Query(values);
    }

    internal Covariate CovariateAt(int index) => _covariates[index];

    internal ReadOnlySpan<double> Column(int index) => new(_covariates[index].Values, _start, Count);

    internal ReadOnlySpan<double> Outcome(int row) => Outcomes.Slice(row * Dimension, Dimension);

    /// <summary>A copy of one outcome's column.</summary>
    internal double[] OutcomeColumn(int index)
    {
        ReadOnlySpan<double> outcomes = Outcomes;
        var column = new double[Count];
        for (int row = 0; row < column.Length; row++)
        {
            column[row] = outcomes[row * Dimension + index];
        }

        return column;
    }

    /// <summary>Computed on first use. Threads that race compute equal arrays, so either may win.</summary>
    internal ColumnSummary Summary(int index) => (_summaries ??= Summarise())[index];

    /// <summary>The outcomes, not copied, under weights that sum to 1.</summary>
    internal WeightedSample Sample(double[] weights) => WeightedSample.Wrap(_outcomes, _start * Dimension, Dimension, weights);

    internal History InTimeOrder() => new(this, 0, Count) { IsTimeOrdered = true };

    internal History WithoutOwnWeights() =>
        new History(_covariates, _outcomes, Dimension, null) { IsTimeOrdered = IsTimeOrdered }.Slice(_start, Count);

    /// <summary>One row's covariates, in the form that <see cref="Encode"/> gives.</summary>
    internal double[] Encoded(int row)
    {
        var point = new double[_covariates.Length];
        for (int j = 0; j < point.Length; j++)
        {
            point[j] = Column(j)[row];
        }

        return point;
    }

    /// <summary>Checks a query and replaces its labels by their codes.</summary>
    internal double[] Encode(Query query)
    {
        ArgumentNullException.ThrowIfNull(query);
        Require.Length(query.Count, _covariates.Length, "values in the query (one for each covariate)", nameof(query));
        var point = new double[_covariates.Length];
        for (int j = 0; j < point.Length; j++)
        {
            if (_covariates[j].TryEncode(query[j], out point[j]) is { } fault)
            {
                throw new ArgumentException($"The query cannot be used: {fault}.", nameof(query));
            }
        }

        return point;
    }

    /// <summary>A copy of the given rows, in the given order.</summary>
    internal History Gather(int[] rows)
    {
        var covariates = new Covariate[_covariates.Length];
        for (int j = 0; j < covariates.Length; j++)
        {
            covariates[j] = _covariates[j].With(Gather(Column(j), 1, rows));
        }

        double[]? weights = _weights is null ? null : Gather(OwnWeights, 1, rows);
        return new History(covariates, Gather(Outcomes, Dimension, rows), Dimension, weights)
        {
            IsTimeOrdered = IsTimeOrdered,
            Positions = Positions is null ? rows : Array.ConvertAll(rows, row => Positions[row]),
        };
    }

    internal static double[] Gather(ReadOnlySpan<double> table, int width, int[] rows)
    {
        var gathered = new double[rows.Length * width];
        for (int i = 0; i < rows.Length; i++)
        {
            for (int k = 0; k < width; k++)
            {
                gathered[i * width + k] = table[rows[i] * width + k];
            }
        }

        return gathered;
    }

    private ColumnSummary[] Summarise()
    {
        var summaries = new ColumnSummary[_covariates.Length];
        for (int j = 0; j < summaries.Length; j++)
        {
            summaries[j] = new ColumnSummary(Column(j));
        }

        return summaries;
    }

    private static double[] Points(WeightedSample outcomes) =>
        outcomes?.Points.ToArray() ?? throw new ArgumentNullException(nameof(outcomes));

    private static int Rows(double[,] outcomes) => outcomes?.GetLength(0) ?? throw new ArgumentNullException(nameof(outcomes));

    private static Covariate[] Columns(double[,] covariates, int rows)
    {
        ReadOnlySpan<double> table = RowMajor.Of(covariates);
        Require.Length(covariates.GetLength(0), rows, "rows of covariates (one for each outcome)", nameof(covariates));
        var columns = new Covariate[covariates.GetLength(1)];
        for (int j = 0; j < columns.Length; j++)
        {
            var values = new double[rows];
            for (int i = 0; i < rows; i++)
            {
                values[i] = table[i * columns.Length + j];
            }

            columns[j] = Covariate.Checked("covariate " + Require.Text(j), values, nameof(covariates), j);
        }

        return columns;
    }

    private static Covariate[] Columns(IReadOnlyList<Covariate> covariates, int rows)
    {
        ArgumentNullException.ThrowIfNull(covariates);
        var columns = new Covariate[covariates.Count];
        for (int j = 0; j < columns.Length; j++)
        {
            columns[j] = covariates[j] ?? throw new ArgumentNullException(nameof(covariates), "A covariate is null.");
            Require.Length(
                columns[j].Values.Length, rows, $"values of {columns[j].Name} (one for each outcome)", nameof(covariates));
        }

        return columns;
    }
}
