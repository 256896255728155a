namespace NwDroEngine;

/// <summary>One named column of what was known before each outcome: numbers, or text such as the day of the week.</summary>
public sealed class Covariate
{
    /// <summary>The code of a label that no row holds.</summary>
    internal const double UnknownLabel = -1;

    /// <summary>Beyond this, the difference of two values could overflow.</summary>
    private const double LargestValue = 1e300;

    private readonly Dictionary<string, int>? _codes;
    private readonly List<string>? _labels;

    private Covariate(string name, double[] values, Dictionary<string, int>? codes, List<string>? labels)
    {
        Name = name;
        Values = values;
        _codes = codes;
        _labels = labels;
    }

    /// <summary>The name that messages and reports use.</summary>
    public string Name { get; }

    /// <summary>Whether the values are labels, which are either equal or different.</summary>
    public bool IsText => _codes is not null;

    /// <summary>The numbers, or for text the code of each label, counted in order of first appearance.</summary>
    internal double[] Values { get; }

    /// <summary>Whether the engine made it from dates or outcomes. It then draws no warning: a trend is always outside its range.</summary>
    internal bool IsDerived { get; private init; }

    /// <summary>The label of each code, or null for numbers.</summary>
    internal IReadOnlyList<string>? Labels => _labels;

    /// <summary>A column of finite numbers, which is copied.</summary>
    /// <param name="name">The name that messages and reports use.</param>
    /// <param name="values">One for each row.</param>
    public static Covariate Numeric(string name, ReadOnlySpan<double> values)
    {
        ArgumentNullException.ThrowIfNull(name);
        return Checked(name, values.ToArray(), nameof(values), column: null);
    }

    /// <summary>A column of labels. Letter case is ignored, and labels that differ add 1 to the squared distance.</summary>
    /// <param name="name">The name that messages and reports use.</param>
    /// <param name="values">One for each row.</param>
    public static Covariate Text(string name, IReadOnlyList<string> values)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(values);
        var codes = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        var labels = new List<string>();
        var coded = new double[values.Count];
        for (int row = 0; row < coded.Length; row++)
        {
            string label = values[row] ?? throw new SampleException($"the label of {name} is null", nameof(values), row);
            if (!codes.TryGetValue(label, out int code))
            {
                codes.Add(label, code = labels.Count);
                labels.Add(label);
            }

            coded[row] = code;
        }

        return new Covariate(name, coded, codes, labels);
    }

    /// <summary>Takes ownership of the array.</summary>
    internal static Covariate Checked(string name, double[] values, string paramName, int? column)
    {
        for (int row = 0; row < values.Length; row++)
        {
            if (Fault(name, values[row]) is { } fault)
            {
                throw new SampleException(fault, paramName, row, column);
            }
        }

        return new Covariate(name, values, null, null);
    }

    /// <summary>The same covariate with other rows.</summary>
    internal Covariate With(double[] values) => new(Name, values, _codes, _labels) { IsDerived = IsDerived };

    internal Covariate AsDerived() => new(Name, Values, _codes, _labels) { IsDerived = true };

    /// <summary>This covariate with the values of another of its kind. Its labels keep their codes, and new ones follow them.</summary>
    internal Covariate Adopt(Covariate other, ReadOnlySpan<double> values)
    {
        if (_labels is null)
        {
            return With(values.ToArray());
        }

        Covariate all = Text(Name, [.. _labels, .. values.ToArray().Select(code => other._labels![(int)code])]);
        return new Covariate(Name, all.Values.AsSpan(_labels.Count).ToArray(), all._codes, all._labels) { IsDerived = IsDerived };
    }

    internal CovariateValue Decode(double value) => _labels is null ? value : _labels[(int)value];

    /// <summary>Puts a query's value in the form of <see cref="Values"/>, or says why it has none.</summary>
    internal string? TryEncode(CovariateValue value, out double code)
    {
        code = value.Number;
        if (_codes is null)
        {
            return value.Text is null ? Fault(Name, code) : $"{Name} is a number, but the query gives the text '{value.Text}'";
        }

        if (value.Text is null)
        {
            return $"{Name} is text, but the query gives the number {value}";
        }

        code = _codes.TryGetValue(value.Text, out int known) ? known : UnknownLabel;
        return null;
    }

    private static string? Fault(string name, double value) => Math.Abs(value) <= LargestValue
        ? null
        : $"the value {Require.Text(value)} of {name} is {(double.IsFinite(value) ? "beyond ±1e300" : "not a finite number")}";
}
