namespace NwDroEngine.Cli.Output;

/// <summary>A warning: a stable code for scripts, and a sentence for people.</summary>
internal sealed record Notice(string Code, string Text)
{
    /// <summary>Pairs the library's two lists.</summary>
    public static Notice[] Of(IReadOnlyList<string> codes, IReadOnlyList<string> texts)
    {
        var notices = new Notice[codes.Count];
        for (int index = 0; index < notices.Length; index++)
        {
            notices[index] = new Notice(codes[index], texts[index]);
        }

        return notices;
    }
}

/// <summary>The codes of the tool's own warnings, beside the library's. They are a public contract.</summary>
internal static partial class Code
{
    // The form of a file
    public const string TableChosen = "table-chosen";
    public const string Encoding = "encoding";
    public const string NumberForm = "number-form";
    public const string RowsSkipped = "rows-skipped";
    public const string ColumnsSkipped = "columns-skipped";
    public const string ColumnTwice = "column-twice";
    public const string UnreadDates = "unread-dates";
    public const string RowsSorted = "rows-sorted";
    public const string RowsDropped = "rows-dropped";
    public const string BlankLabels = "blank-labels";

    // Its shape in time
    public const string RepeatedDates = "repeated-dates";
    public const string LongFormat = "long-format";
    public const string AbsentPeriods = "absent-periods";
    public const string SpacingChanges = "spacing-changes";
    public const string PartialPeriod = "partial-period";
    public const string EndsLeftOut = "ends-left-out";
    public const string CarriedForward = "carried-forward";
    public const string LongerPeriods = "longer-periods";
    public const string CalendarLagged = "calendar-lagged";
    public const string Listings = "listings";

    // Options
    public const string Units = "units";
    public const string SharesSum = "shares-sum";
    public const string EqualWeights = "equal-weights";
    public const string NoEffect = "no-effect";
    public const string ItemAbsent = "item-absent";
    public const string NoCurve = "no-curve";
}
