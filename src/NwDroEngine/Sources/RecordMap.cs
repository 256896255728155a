namespace NwDroEngine;

/// <summary>
/// Says which parts of a record are covariates and which are outcomes, and so turns records into histories and queries. A map is
/// immutable: each method that adds to it returns a new one.
/// </summary>
/// <typeparam name="T">The caller's type of record.</typeparam>
public sealed class RecordMap<T>
{
    private readonly Field[] _covariates = [], _outcomes = [];
    private readonly Func<T, bool>? _isCensored;

    /// <summary>An empty map, to add to.</summary>
    public RecordMap()
    {
    }

    private RecordMap(Field[] covariates, Field[] outcomes, Func<T, bool>? isCensored) =>
        (_covariates, _outcomes, _isCensored) = (covariates, outcomes, isCensored);

    /// <summary>Adds a covariate that is a number.</summary>
    /// <param name="name">The name that queries, messages and reports use.</param>
    /// <param name="select">Gives its value. A null is an error that names the row.</param>
    public RecordMap<T> Numeric(string name, Func<T, double?> select) =>
        new(With(_covariates, new Field(name, select, null)), _outcomes, _isCensored);

    /// <summary>Adds a covariate that is a label.</summary>
    /// <inheritdoc cref="Numeric"/>
    public RecordMap<T> Text(string name, Func<T, string?> select) =>
        new(With(_covariates, new Field(name, null, select)), _outcomes, _isCensored);

    /// <summary>Adds an outcome, such as one item's demand or one asset's return.</summary>
    /// <param name="name">The name that messages use.</param>
    /// <param name="select">Gives its value. A null is an error that names the row.</param>
    public RecordMap<T> Outcome(string name, Func<T, double?> select) =>
        new(_covariates, With(_outcomes, new Field(name, select, null)), _isCensored);

    /// <summary>Marks the records whose one outcome is only a lower limit; see <see cref="History.WithCensoring"/>.</summary>
    /// <param name="select">Whether a record is such, as on a day that sold out.</param>
    public RecordMap<T> Censored(Func<T, bool> select) =>
        new(_covariates, _outcomes, select ?? throw new ArgumentNullException(nameof(select)));

    /// <summary>The history of some records, which are enumerated once and not kept.</summary>
    /// <param name="records">At least one.</param>
    /// <param name="isTimeOrdered">Whether they run from oldest to newest; see <see cref="History.IsTimeOrdered"/>.</param>
    /// <exception cref="SampleException">A record or one of its values is null, or a number is not finite.</exception>
    /// <exception cref="InvalidOperationException">The map has no outcome.</exception>
    public History ToHistory(IEnumerable<T> records, bool isTimeOrdered = false) =>
        ToHistory(records, isTimeOrdered, nameof(records));

    /// <summary>The query, by name, of a record's covariates. Its outcomes are not read, so they need not be known.</summary>
    /// <param name="record">What is known today.</param>
    /// <exception cref="ArgumentException">A covariate is null, or is a number that is not finite.</exception>
    public Query ToQuery(T record)
    {
        var values = new (string, CovariateValue)[_covariates.Length];
        for (int j = 0; j < values.Length; j++)
        {
            string? fault = _covariates[j].Read(record ?? throw new ArgumentNullException(nameof(record)), out CovariateValue value);
            values[j] =
                (_covariates[j].Name, fault is null ? value : throw new ArgumentException($"In the query, {fault}.", nameof(record)));
        }

        return Query.Named(values.AsSpan());
    }

    internal History ToHistory(IEnumerable<T> records, bool isTimeOrdered, string argument)
    {
        ArgumentNullException.ThrowIfNull(records, argument);
        if (_outcomes.Length == 0)
        {
            throw new InvalidOperationException("A history needs an outcome. Add one to the map with Outcome.");
        }

        Field[] fields = [.. _covariates, .. _outcomes];
        List<CovariateValue>[] columns = Array.ConvertAll(fields, _ => new List<CovariateValue>());
        List<bool> censored = [];
        foreach (T record in records)
        {
            for (int j = 0; j < fields.Length; j++)
            {
                CovariateValue value = default;
                string? fault = record is null ? "the record is null" : fields[j].Read(record, out value);
                columns[j].Add(fault is null ? value : throw new SampleException(fault, argument, censored.Count));
            }

            censored.Add(_isCensored?.Invoke(record) ?? false);
        }

        var outcomes = new double[censored.Count, _outcomes.Length];
        for (int cell = 0; cell < outcomes.Length; cell++)
        {
            (int row, int j) = Math.DivRem(cell, _outcomes.Length);
            outcomes[row, j] = columns[_covariates.Length + j][row].Number;
        }

        Covariate[] covariates = [.. _covariates.Select((field, j) => field.ToCovariate(columns[j]))];
        var history = censored.Count > 0
            ? new History(covariates, outcomes) { IsTimeOrdered = isTimeOrdered }
            : throw new ArgumentException("There are no rows: at least one is needed.", argument);
        return _isCensored is null ? history : history.WithCensoring(censored);
    }

    private static Field[] With(Field[] fields, Field added) => [.. fields, added.Checked(fields)];

    /// <summary>A named value of a record, with one of the two selectors.</summary>
    private sealed class Field(string name, Func<T, double?>? number, Func<T, string?>? label)
    {
        public string Name => name;

        public Field Checked(Field[] others)
        {
            ArgumentNullException.ThrowIfNull(name);
            ArgumentNullException.ThrowIfNull((object?)number ?? label, "select");
            return Array.Exists(others, other => other.Name == name) ? throw Repeated(name) : this;
        }

        /// <summary>Reads the value, or says why there is none.</summary>
        public string? Read(T record, out CovariateValue value)
        {
            CovariateValue? read =
                number?.Invoke(record) is { } figure ? figure : label?.Invoke(record) is { } text ? text : default(CovariateValue?);
            value = read ?? default;
            return read is null ? $"the value of {name} is missing"
                : label is null && !double.IsFinite(value.Number) ? $"the value {value} of {name} is not a finite number"
                : null;
        }

        public Covariate ToCovariate(List<CovariateValue> values) => label is null
            ? Covariate.Numeric(name, [.. values.Select(value => value.Number)])
            : Covariate.Text(name, values.ConvertAll(value => value.Text!));

        private static ArgumentException Repeated(string name) => new($"The name {name} is given twice.", nameof(name));
    }
}
