using NwDroEngine.Cli.Input;

namespace NwDroEngine.Cli.Usage;

/// <summary>A command line, checked against its command's options.</summary>
internal sealed class Arguments(Command command, string[] operands, Dictionary<Option, string[]> values)
{
    public Command Command => command;

    public IReadOnlyList<string> Operands => operands;

    public static UsageException Unexpected(string operand) =>
        new($"Unexpected '{operand}'. Write lists with commas alone, and quote names that hold spaces.");

    public bool Has(Option option) => values.ContainsKey(option);

    public string? Text(Option option) => values.TryGetValue(option, out string[]? given) ? given[0] : null;

    /// <summary>The value of each use of the option.</summary>
    public string[] All(Option option) => values.TryGetValue(option, out string[]? given) ? given : [];

    /// <summary>The items of the option's comma-separated lists.</summary>
    public string[] List(Option option)
    {
        List<string> items = [];
        foreach (string list in All(option))
        {
            items.AddRange(Values.Split(option, list));
        }

        return [.. items];
    }

    public double Number(Option option, double fallback) => Text(option) is { } text ? Values.Number(option, text) : fallback;

    public double[] Numbers(Option option)
    {
        string[] items = List(option);
        double[] numbers = new double[items.Length];
        for (int i = 0; i < items.Length; i++)
        {
            numbers[i] = Values.Number(option, items[i]);
        }

        return numbers;
    }

    /// <summary>A number for each name. Without a fallback, every name must have one.</summary>
    public double[] NumberEach(Option option, IReadOnlyList<string> names, double fallback = double.NaN)
    {
        string?[] texts = Values.Assign(option, List(option), names);
        double[] numbers = new double[texts.Length];
        for (int index = 0; index < texts.Length; index++)
        {
            numbers[index] = texts[index] is { } text ? Values.Number(option, text)
                : !double.IsNaN(fallback) ? fallback
                : throw option.Error($"there is no value for '{names[index]}'.");
        }

        return numbers;
    }

    /// <summary>An interval for each name.</summary>
    public Interval[] IntervalEach(Option option, IReadOnlyList<string> names, Interval fallback)
    {
        string?[] texts = Values.Assign(option, List(option), names);
        var intervals = new Interval[texts.Length];
        for (int index = 0; index < texts.Length; index++)
        {
            intervals[index] = texts[index] is { } text ? Values.Interval(option, text) : fallback;
        }

        return intervals;
    }

    public int Integer(Option option, int least, int fallback) =>
        Text(option) is { } text ? Values.Integer(option, text, least) : fallback;

    /// <summary>The value in lower case, which must be one of the words that the option's help lists.</summary>
    public string? Choice(Option option)
    {
        string? text = Text(option)?.ToLowerInvariant();
        return text is null || Array.IndexOf(option.Value!.Split('|'), text) >= 0
            ? text
            : throw option.Error($"'{text}' is not known. {Names.Suggest(text, option.Value.Split('|'))}");
    }

    public void Require(params Option[] options)
    {
        foreach (Option option in options)
        {
            if (!Has(option))
            {
                throw new UsageException($"{Command.Name} needs {option} {option.Value}: {option.Help}");
            }
        }
    }

    /// <summary>Refuses the first option together with any of the others.</summary>
    public void Exclude(Option option, params Option[] others)
    {
        foreach (Option other in others)
        {
            if (Has(option) && Has(other))
            {
                throw new UsageException($"{option} and {other} do not go together. Give one of them.");
            }
        }
    }

    /// <summary>Refuses any of the dependent options without the first, since they would do nothing.</summary>
    public void OnlyWith(Option option, params Option[] dependents)
    {
        foreach (Option dependent in dependents)
        {
            if (Has(dependent) && !Has(option))
            {
                throw new UsageException($"{dependent} needs {option} {option.Value}.");
            }
        }
    }
}
