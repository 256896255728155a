using System.Globalization;
using System.Text;
using System.Text.Json;
using NwDroEngine.Cli.Commands.Problems;
using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Commands.Deciding;

/// <summary>
/// What the tool keeps in a saved rule's note: all that it knows beyond the library. Users store these, so every later release
/// must read every key that an earlier one wrote. docs/cli.md lists them.
/// </summary>
internal static class RuleNote
{
    private const int Version = 1;

    public static DecisionRule Attach(Fitted fitted)
    {
        Subject subject = fitted.Subject;
        Fields note = Fields.Of(subject.Key);
        note.Insert(0, "nwdro", Version);
        (note["outcomes"], note["decisions"]) = (subject.OutcomeNames, subject.DecisionNames.ToArray());
        if (subject.Stock is { } stock)
        {
            var many = subject.Problem as MultiItemNewsvendor;
            note["stock"] = (many?.Items ?? [(Newsvendor)subject.Problem]).Zip(stock, (item, own) => new Fields
            {
                ["onHand"] = own.OnHand,
                ["pack"] = own.Pack,
                ["least"] = item.OrderLimits.Lower,
                ["most"] = item.OrderLimits.Upper,
            }).ToArray();
            (note["capacity"], note["budget"]) = (many?.Capacity, many?.Budget);
        }

        if (subject.Target is { } target)
        {
            (note["ahead"], note["date"], note["end"]) =
                (target.Ahead, target.Date?.ToString(), new Stamp(target.End, Precision.Time).ToString());
            note["derived"] = Array.ConvertAll(target.Derived, value => value.Text ?? (object)value.Number);
        }

        RowLabels rows = fitted.Rows;
        note[rows.Dates is null ? "lines" : "dates"] = rows.Dates is null
            ? rows.Lines
            : Array.ConvertAll(rows.Dates, date => date.ToString());
        return fitted.Rule.WithNote(Encoding.UTF8.GetBytes(Json.Line(note.With(fitted.Warnings))));
    }

    /// <summary>The rule with its note's content. One that a program saved has no such note, and gets the library's names.</summary>
    /// <exception cref="InvalidDataException">The note does not fit the rule.</exception>
    public static Fitted Read(DecisionRule rule)
    {
        if (!rule.Note.StartsWith("{\"nwdro\":"u8))
        {
            return new Fitted(Unnoted(rule), rule, Numbered(rule), FitSetup.Warnings(rule.Report.WarningCodes, rule.Report.Warnings));
        }

        try
        {
            JsonElement note = JsonElement.Parse(rule.Note);
            return note.GetProperty("nwdro").GetInt32() > Version
                ? throw new InvalidDataException("A newer nwdro saved it. Update this one, or fit the rule again.")
                : Checked(Read(rule, note));
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException or KeyNotFoundException or FormatException
            or ArgumentException or InvalidCastException or IndexOutOfRangeException)
        {
            throw Misfit();
        }
    }

    private static InvalidDataException Misfit() => new("The tool's note in it does not fit the rule.");

    private static Fitted Read(DecisionRule rule, JsonElement note)
    {
        JsonElement[] Items(string key) => note.TryGetProperty(key, out JsonElement items) ? [.. items.EnumerateArray()] : [];
        string[] Texts(string key) => Array.ConvertAll(Items(key), Text);

        JsonProperty[] key = note.TryGetProperty("series", out JsonElement series) ? [.. series.EnumerateObject()] : [];
        var subject = new Subject(rule.Problem, Texts("outcomes"), Texts("decisions"))
        {
            Key = new SeriesKey(Array.ConvertAll(key, column => column.Name), Array.ConvertAll(key, column => Text(column.Value))),
        };
        if (Items("stock") is { Length: > 0 } stock)
        {
            const double None = double.PositiveInfinity;
            Interval Limits(int item) => new(Number(stock[item], "least") ?? -None, Number(stock[item], "most") ?? None);
            subject = subject with
            {
                Problem = Subject.WithLimits(rule.Problem, Limits, Number(note, "capacity") ?? None, Number(note, "budget") ?? None),
                Stock =
                    Array.ConvertAll(stock, item => new Stock { OnHand = Number(item, "onHand") ?? 0, Pack = Number(item, "pack") }),
            };
        }

        if (note.TryGetProperty("ahead", out JsonElement ahead))
        {
            Stamp? date = note.GetProperty("date").GetString() is { } text ? StampOf(text) : null;
            CovariateValue[] derived = Array.ConvertAll(Items("derived"), value =>
                value.ValueKind == JsonValueKind.String ? (CovariateValue)Text(value) : value.GetDouble());
            DateTime end = StampOf(Text(note.GetProperty("end"))).Start;
            subject = subject with { Target = new Target(ahead.GetInt32(), date, end, derived) };
        }

        Stamp[]? dates = Texts("dates") is { Length: > 0 } texts ? Array.ConvertAll(texts, StampOf) : null;
        var rows = new RowLabels(dates, Array.ConvertAll(Items("lines"), line => line.GetInt32()));
        return new Fitted(subject, rule, rows, Notice.Of(Texts("warningCodes"), Texts("warnings")));
    }

    /// <summary>A program may have given the rule new rows since, and kept the note.</summary>
    private static Fitted Checked(Fitted fitted)
    {
        (Subject subject, History history) = (fitted.Subject, fitted.Rule.History);
        bool fits = subject.OutcomeNames.Length == history.Dimension && (subject.Target?.Derived.Length ?? 0) <= history.Covariates.Count
            && subject.DecisionNames.Count == Unnoted(fitted.Rule).DecisionNames.Count;
        return !fits ? throw Misfit()
            : fitted.Rows.Count == history.Count ? fitted
            : subject.Target is null ? fitted with { Rows = Numbered(fitted.Rule) }
            : throw new InvalidDataException(
                "Rows have been added since it was saved for --ahead, so the period that it was for is past.");
    }

    private static Subject Unnoted(DecisionRule rule)
    {
        string[] Counted(string noun) => [.. Enumerable.Range(1, rule.History.Dimension).Select(number => $"{noun} {number}")];
        string[] outcomes = rule.Problem switch
        {
            RobustModel custom => [.. custom.OutcomeNames],
            MultiItemNewsvendor many => [.. many.ItemNames],
            Portfolio portfolio => portfolio.AssetNames?.ToArray() ?? Counted("asset"),
            _ => ["demand"],
        };
        return new Subject(rule.Problem, outcomes, rule.Problem is RobustModel model ? model.DecisionNames : outcomes);
    }

    private static RowLabels Numbered(DecisionRule rule) => new(null, [.. Enumerable.Range(1, rule.History.Count)]);

    private static string Text(JsonElement value) => value.GetString() ?? throw Misfit();

    private static double? Number(JsonElement owner, string key) =>
        owner.GetProperty(key) is { ValueKind: not JsonValueKind.Null } value ? value.GetDouble() : null;

    private static Stamp StampOf(string text) => new(
        DateTime.ParseExact(text, ["yyyy", "yyyy-MM", "yyyy-MM-dd", "s"], CultureInfo.InvariantCulture),
        text.Length switch { 4 => Precision.Year, 7 => Precision.Month, 10 => Precision.Day, _ => Precision.Time });
}
