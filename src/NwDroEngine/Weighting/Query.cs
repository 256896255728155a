using System.Runtime.CompilerServices;

namespace NwDroEngine;

/// <summary>
/// What is known today: one value for each covariate, in the history's order. Write it as <c>[21.5, "FRI"]</c>, or pass an
/// array of numbers. <see cref="Named(ReadOnlySpan{ValueTuple{string, CovariateValue}})"/> takes the values in any order.
/// </summary>
[CollectionBuilder(typeof(Query), nameof(Of))]
public sealed class Query
{
    private readonly CovariateValue[] _values;

    internal Query(CovariateValue[] values) => _values = values;

    /// <summary>The number of values.</summary>
    public int Count => _values.Length;

    /// <summary>The covariate that each value is for, or null if they follow the history's order.</summary>
    internal string[]? Names { get; private init; }

    /// <summary>The value of one covariate.</summary>
    /// <param name="index">Its zero-based position.</param>
    public CovariateValue this[int index] => _values[index];

    /// <summary>A query of numbers alone.</summary>
    /// <param name="numbers">One for each covariate.</param>
    public static implicit operator Query(double[] numbers)
    {
        ArgumentNullException.ThrowIfNull(numbers);
        var values = new CovariateValue[numbers.Length];
        for (int j = 0; j < values.Length; j++)
        {
            values[j] = numbers[j];
        }

        return new Query(values);
    }

    /// <summary>A query of numbers and labels.</summary>
    /// <param name="values">One for each covariate.</param>
    public static Query Of(params ReadOnlySpan<CovariateValue> values) => new(values.ToArray());

    /// <summary>A query by covariate name, such as <c>Query.Named(("day", "FRI"), ("temperature", 21.5))</c>.</summary>
    /// <param name="values">One for each covariate, in any order. Letter case in a name matters only if it tells two apart.</param>
    public static Query Named(params ReadOnlySpan<(string Name, CovariateValue Value)> values)
    {
        (string Name, CovariateValue Value)[] pairs = values.ToArray();
        return new Query(Array.ConvertAll(pairs, pair => pair.Value))
        {
            Names = Array.ConvertAll(pairs, pair => pair.Name ?? throw new ArgumentNullException(nameof(values), "A name is null.")),
        };
    }

    /// <summary>A query by covariate name, from a dictionary or the like.</summary>
    /// <param name="values">One for each covariate, in any order. Letter case in a name matters only if it tells two apart.</param>
    public static Query Named(IEnumerable<KeyValuePair<string, CovariateValue>> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return Named(values.Select(pair => (pair.Key, pair.Value)).ToArray().AsSpan());
    }

    /// <summary>Visits the values in order.</summary>
    public IEnumerator<CovariateValue> GetEnumerator() => ((IEnumerable<CovariateValue>)_values).GetEnumerator();
}

/// <summary>A number or a label. Both convert to it implicitly.</summary>
public readonly record struct CovariateValue
{
    private CovariateValue(double number, string? text)
    {
        Number = number;
        Text = text;
    }

    /// <summary>The number, or NaN for a label.</summary>
    public double Number { get; }

    /// <summary>The label, or null for a number.</summary>
    public string? Text { get; }

    /// <summary>The value of a numeric covariate.</summary>
    /// <param name="number">A finite number.</param>
    public static implicit operator CovariateValue(double number) => new(number, null);

    /// <summary>The value of a text covariate.</summary>
    /// <param name="text">A label.</param>
    public static implicit operator CovariateValue(string text) =>
        new(double.NaN, text ?? throw new ArgumentNullException(nameof(text)));

    /// <summary>The label, or the number in invariant form.</summary>
    public override string ToString() => Text ?? Require.Text(Number);
}
