using System.Globalization;
using NwDroEngine.Cli.Input;

namespace NwDroEngine.Cli.Usage;

/// <summary>The small languages of option values: numbers, intervals, lists, and NAME=VALUE pairs.</summary>
internal static class Values
{
    /// <summary>A number with a decimal point, or inf. Whether it is in range is for the library to say.</summary>
    public static double Number(Option option, string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && !double.IsNaN(value)
            ? value
            : Infinite(option, text);

    public static int Integer(Option option, string text, int least) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int value) && value >= least
            ? value
            : throw option.Error($"'{text}' is not a whole number from {least} to {int.MaxValue}.");

    /// <summary>L:U, where an empty end is no limit.</summary>
    public static Interval Interval(Option option, string text)
    {
        if (text.Split(':', StringSplitOptions.TrimEntries) is not [string first, string second])
        {
            throw option.Error($"'{text}' is not an interval. Write LOWER:UPPER, as in 0:100 or -1:inf.");
        }

        double lower = first.Length == 0 ? double.NegativeInfinity : Number(option, first);
        double upper = second.Length == 0 ? double.PositiveInfinity : Number(option, second);
        return lower <= upper && lower < double.PositiveInfinity && upper > double.NegativeInfinity
            ? new Interval(lower, upper)
            : throw option.Error($"the interval {text} is empty.");
    }

    /// <summary>Splits at commas. Double quotes protect a comma within a name.</summary>
    public static List<string> Split(Option option, string list)
    {
        List<string> items = [];
        bool isQuoted = false;
        for (int start = 0, end = 0; end <= list.Length; end++)
        {
            isQuoted ^= end < list.Length && list[end] == '"';
            if (end == list.Length || (list[end] == ',' && !isQuoted))
            {
                string item = list[start..end].Replace("\"", "").Trim();
                items.Add(item.Length > 0 ? item : throw option.Error($"'{list}' has an empty item."));
                start = end + 1;
            }
        }

        return items;
    }

    /// <summary>
    /// Gives each name its text from a list of NAME=VALUE pairs, null if it has none. One bare value serves all names that
    /// have no pair, and as many bare values as names are taken in order.
    /// </summary>
    public static string?[] Assign(Option option, string[] items, IReadOnlyList<string> names)
    {
        string?[] assigned = new string?[names.Count];
        List<string> bare = [];
        foreach (string item in items)
        {
            int equals = item.LastIndexOf('=');
            if (equals < 0)
            {
                bare.Add(item);
                continue;
            }

            int index = IndexOf(option, item[..equals].Trim(), names);
            assigned[index] = assigned[index] is null
                ? item[(equals + 1)..].Trim()
                : throw option.Error($"'{names[index]}' is given twice.");
        }

        if (bare.Count > 1 && (bare.Count != names.Count || bare.Count != items.Length))
        {
            throw option.Error(
                $"give one value, or one for each of {Names.List(names)}; there are {items.Length}. The decimal mark is a point.");
        }

        for (int index = 0; index < names.Count && bare.Count > 0; index++)
        {
            assigned[index] ??= bare[bare.Count > 1 ? index : 0];
        }

        return assigned;
    }

    public static int IndexOf(Option option, string name, IReadOnlyList<string> names) =>
        Names.IndexOf(name, names, option.Name) is >= 0 and int index
            ? index
            : throw option.Error($"'{name}' is not known here. {Names.Suggest(name, names)}");

    private static double Infinite(Option option, string text) => text.ToLowerInvariant() switch
    {
        "inf" or "+inf" or "∞" => double.PositiveInfinity,
        "-inf" or "-∞" => double.NegativeInfinity,
        _ => throw option.Error(
            $"'{text}' is not a number.{(text.Contains(',') ? " Give one number, with a point as the decimal mark." : "")}"),
    };
}
