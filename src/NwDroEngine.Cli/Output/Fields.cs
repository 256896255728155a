namespace NwDroEngine.Cli.Output;

/// <summary>
/// One result as ordered keys and values: a line of JSON, or a row of CSV. A value is text, a number, a truth value, null,
/// further fields, or an array of these.
/// </summary>
internal sealed class Fields : OrderedDictionary<string, object?>
{
    public static Fields Of(IReadOnlyList<string> names, IReadOnlyList<double> values)
    {
        var fields = new Fields();
        for (int index = 0; index < values.Count; index++)
        {
            fields[names[index]] = values[index];
        }

        return fields;
    }

    /// <summary>The beginning of a result, which names its series if it has a name.</summary>
    public static Fields Of(Input.SeriesKey key)
    {
        Fields fields = [], series = [];
        for (int index = 0; index < key.Columns.Length; index++)
        {
            (series[key.Columns[index]], fields["series"]) = (key.Values[index], series);
        }

        return fields;
    }

    /// <summary>Adds the warnings, if there are any.</summary>
    public Fields With(IReadOnlyList<Notice> warnings)
    {
        if (warnings.Count > 0)
        {
            Notice[] distinct = [.. warnings.Distinct()];
            this["warnings"] = Array.ConvertAll(distinct, warning => warning.Text);
            this["warningCodes"] = Array.ConvertAll(distinct, warning => warning.Code);
        }

        return this;
    }
}
