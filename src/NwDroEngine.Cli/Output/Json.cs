using System.Globalization;
using System.Text;

namespace NwDroEngine.Cli.Output;

/// <summary>Writes a result as one line of JSON. Numbers read back exactly, and those that are not finite are null.</summary>
internal static class Json
{
    public static string Line(Fields fields) => Append(new StringBuilder(), fields).ToString();

    private static StringBuilder Append(StringBuilder json, object? value) => value switch
    {
        string text => AppendText(json, text),
        double number when double.IsFinite(number) => json.Append((number + 0.0).ToString(CultureInfo.InvariantCulture)),
        int number => json.Append(number.ToString(CultureInfo.InvariantCulture)),
        bool truth => json.Append(truth ? "true" : "false"),
        Fields fields => AppendObject(json, fields),
        Array items => AppendArray(json, items),
        _ => json.Append("null"),
    };

    private static StringBuilder AppendObject(StringBuilder json, Fields fields)
    {
        json.Append('{');
        foreach (KeyValuePair<string, object?> field in fields)
        {
            AppendText(json[^1] == '{' ? json : json.Append(','), field.Key).Append(':');
            Append(json, field.Value);
        }

        return json.Append('}');
    }

    private static StringBuilder AppendArray(StringBuilder json, Array items)
    {
        json.Append('[');
        foreach (object? item in items)
        {
            Append(json[^1] == '[' ? json : json.Append(','), item);
        }

        return json.Append(']');
    }

    private static StringBuilder AppendText(StringBuilder json, string text)
    {
        json.Append('"');
        foreach (char letter in text)
        {
            _ = letter is '"' or '\\' ? json.Append('\\').Append(letter)
                : char.IsControl(letter) || letter is '\u2028' or '\u2029'
                    ? json.Append("\\u").Append(((int)letter).ToString("x4", CultureInfo.InvariantCulture))
                : json.Append(letter);
        }

        return json.Append('"');
    }
}
