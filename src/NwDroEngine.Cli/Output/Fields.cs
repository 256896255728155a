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
}
