using System.Collections.ObjectModel;
using NwDroEngine.Weighting;

namespace NwDroEngine;

/// <summary>
/// Past rows, each holding what was known (the covariates) and what then happened (the outcomes). A history is immutable and
/// copies what it is given.
/// </summary>
public sealed partial class History
{
    private readonly Covariate[] _covariates;
    private readonly double[] _outcomes;
    private readonly int _start;

    // Set only while a history is being made.
    private double[]? _weights;
    private bool[]? _censored;
    private int[]? _positions;
    private int _origin;

    // Computed on first use. Threads that race compute equal values, so either may win.
    private ColumnSummary[]? _summaries;
    private WildCovariates? _wildCovariates;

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
        (_censored, _positions, _origin) = (whole._censored, whole._positions, whole._origin);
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

    internal int CovariateCount => _covariates.Length;

    /// <summary>All outcomes, row after row.</summary>
    internal ReadOnlySpan<double> Outcomes => new(_outcomes, _start * Dimension, Count * Dimension);

    /// <summary>The caller's own weights, which need not sum to 1 over a slice. Empty when there are none.</summary>
    internal ReadOnlySpan<double> OwnWeights => _weights is null ? default : new(_weights, _start, Count);

    /// <summary>Whether each row's outcome is only a lower limit. Empty when none is.</summary>
    internal ReadOnlySpan<bool> Censored => _censored is null ? default : new(_censored, _start, Count);

    internal WildCovariates WildCovariates => _wildCovariates ??= new WildCovariates(this);

    /// <summary>Today's distribution of the outcomes: every row, weighted by the likeness of its covariates to the query.</summary>
    /// <param name="query">Today's covariates, such as <c>[21.5, 1]</c>.</param>
    /// <param name="kernel">The rule for the weights, with its bandwidth given.</param>
    /// <exception cref="ArgumentException">The query does not match the covariates, or no row is within the kernel's reach.</exception>
    public WeightedSample Given(Query query, Kernel kernel)
    {
        ArgumentNullException.ThrowIfNull(kernel);
        var weigher = new Weigher(WildCovariates.Imputed, kernel);
        double[] point = WildCovariates.Impute(Encode(query)).ToArray();
        return Count >= DeferredWeights.LeastCount && weigher.AlwaysReaches && _censored is null
            ? WeightedSample.OfHistory(_outcomes, _start * Dimension, Dimension, Count, new DeferredWeights(weigher, point, Count))
            : Sample(weigher.Weigh(point));
    }

    /// <summary>The covariates of one row, as a query.</summary>
    /// <param name="row">The zero-based row.</param>
    public Query QueryAt(int row) => Decode(Encoded(Checked(row)));

    /// <summary>The outcomes of one row.</summary>
    /// <param name="row">The zero-based row.</param>
    public ReadOnlySpan<double> OutcomeAt(int row) => Outcome(Checked(row));

    /// <summary>Whether a row's outcome is only a lower limit; see <see cref="WithCensoring"/>.</summary>
    /// <param name="row">The zero-based row.</param>
    public bool IsCensored(int row) => Checked(row) < Censored.Length && Censored[row];

    /// <summary>Where a row stood in the first history that held it. Slicing, gathering and appending keep it, so it tells age.</summary>
    internal int PositionOf(int row) => _positions is null ? _origin + _start + row : _positions[_start + row];

    internal Covariate CovariateAt(int index) => _covariates[index];

    internal ReadOnlySpan<double> Column(int index) => new(_covariates[index].Values, _start, Count);

    internal ReadOnlySpan<double> Outcome(int row) => Outcomes.Slice(row * Dimension, Dimension);

    internal bool SameOutcome(int row, int other) =>
        Dimension == 1 ? _outcomes[_start + row] == _outcomes[_start + other] : Outcome(row).SequenceEqual(Outcome(other));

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

    internal ColumnSummary Summary(int index) => (_summaries ??= Summarise())[index];

    /// <summary>The outcomes, not copied, under weights that sum to 1 and that censored rows then pass upwards.</summary>
    internal WeightedSample Sample(double[] weights)
    {
        if (_censored is not null)
        {
            KaplanMeier.Redistribute(Outcomes, Censored, weights = [.. weights]);
        }

        return AsRecorded(weights);
    }

    /// <summary>The outcomes, not copied, under weights that sum to 1.</summary>
    internal WeightedSample AsRecorded(double[] weights) => WeightedSample.OfHistory(_outcomes, _start * Dimension, Dimension, weights);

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
        query = InOrder(query);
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

    /// <summary>The query that an encoded one stands for. Its labels must be known.</summary>
    internal Query Decode(ReadOnlySpan<double> point)
    {
        var values = new CovariateValue[_covariates.Length];
        for (int j = 0; j < values.Length; j++)
        {
            values[j] = _covariates[j].Decode(point[j]);
        }

        return new Query(values);
    }

    /// <summary>A query by name, put in the order of the covariates. Any other query is returned as it is.</summary>
    internal Query InOrder(Query query)
    {
        if (query.Names is not { } names)
        {
            return query;
        }

        var values = new CovariateValue[_covariates.Length];
        var used = new bool[names.Length];
        string Wanted() => _covariates.Length == 0
            ? "there are no covariates"
            : "the covariates are " + string.Join(", ", _covariates.Select(each => each.Name));
        for (int j = 0; j < values.Length; j++)
        {
            int at = IndexOfName(names, _covariates[j].Name);
            if (at < 0 || used[at])
            {
                throw new ArgumentException($"The query has no value of its own for {_covariates[j].Name}; {Wanted()}.", nameof(query));
            }

            (values[j], used[at]) = (query[at], true);
        }

        return Array.IndexOf(used, false) is >= 0 and var spare
            ? throw new ArgumentException($"The query has a value too many, for {names[spare]}; {Wanted()}.", nameof(query))
            : new Query(values);
    }

    /// <summary>The place of a name, or failing that of the name in another letter case, or −1.</summary>
    private static int IndexOfName(string[] names, string name) => Array.IndexOf(names, name) is >= 0 and var exact
        ? exact
        : Array.FindIndex(names, other => string.Equals(other, name, StringComparison.OrdinalIgnoreCase));

    private int Checked(int row)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(row);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(row, Count);
        return row;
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
