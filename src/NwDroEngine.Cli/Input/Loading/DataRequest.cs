namespace NwDroEngine.Cli.Input;

/// <summary>What the outcomes of a history are, which settles how periods are made of them and which shapes are suspect.</summary>
internal enum OutcomeKind
{
    /// <summary>Points of a sample, taken as they are.</summary>
    Points,

    /// <summary>The outcomes of a caller's own model. They add up over a period.</summary>
    Amounts,

    /// <summary>Amounts of which a period with no row has none.</summary>
    Demand,

    Returns,

    Prices,
}

/// <summary>Which rows and columns of which files make up the histories of a run.</summary>
internal sealed record DataRequest(string Path)
{
    /// <summary>The <see cref="DateColumn"/> that takes rows as they stand.</summary>
    public const string NoDates = "none";

    /// <summary>Further files of assets.</summary>
    public string[] MorePaths { get; init; } = [];

    public OutcomeKind Kind { get; init; }

    /// <summary>The outcome columns; if none, every numeric column of the main file that has no other role.</summary>
    public string[] Outcomes { get; init; } = [];

    /// <summary>Whether the one outcome is the number of rows.</summary>
    public bool Counts { get; init; }

    public string[] Covariates { get; init; } = [];

    /// <summary>Covariates that are categories even if they look like numbers.</summary>
    public string[] Categories { get; init; } = [];

    public string? Weight { get; init; }

    /// <summary>Whether a file without that column has equal weights, and is not an error.</summary>
    public bool WeightIsOptional { get; init; }

    public string? SoldOut { get; init; }

    public string? Table { get; init; }

    public string[] Joins { get; init; } = [];

    public string? JoinTable { get; init; }

    public string? DateColumn { get; init; }

    /// <summary>The lag of every covariate that has none in <see cref="Lags"/>.</summary>
    public int Lag { get; init; }

    /// <summary>The lag of each covariate, where some are named; else empty.</summary>
    public int[] Lags { get; init; } = [];

    public string? From { get; init; }

    public string? To { get; init; }

    public bool DropMissing { get; init; }

    public (string Column, string Value)[] Where { get; init; } = [];

    public string[] By { get; init; } = [];

    /// <summary>Which part of the series is wanted, counted from 0, and of how many.</summary>
    public (int Index, int Count) Shard { get; init; } = (0, 1);

    public Spacing? Every { get; init; }

    /// <summary>The column that names the asset of each row.</summary>
    public string? Pivot { get; init; }

    /// <summary>Whether returns are in percent.</summary>
    public bool Percent { get; init; }

    /// <summary>Whether the user has said that the values are returns, whatever they look like.</summary>
    public bool TrustsReturns { get; init; }

    /// <summary>Whether an asset may lack values before it is listed and after it is delisted.</summary>
    public bool AllowsListings { get; init; }

    /// <summary>Whether the rows must be distinct periods, as for deciding ahead or covering several.</summary>
    public bool NeedsPeriods { get; init; }

    /// <summary>The most periods ahead that are decided; 0 if the decision is for no particular period.</summary>
    public int Ahead { get; init; }

    /// <summary>How many of the last rows to keep.</summary>
    public int LastRows { get; init; } = int.MaxValue;

    public int Threads { get; init; } = 1;

    public bool IsBacktest { get; init; }

    public bool IsPortfolio => Kind is OutcomeKind.Returns or OutcomeKind.Prices;

    /// <summary>
    /// Whether any option for series and periods is in use. Dates then settle what a decision may know, where otherwise the order
    /// of the rows does.
    /// </summary>
    public bool GoesByDates => Where.Length > 0 || By.Length > 0 || Every is not null || NeedsPeriods || Lags.Length > 0
        || Kind == OutcomeKind.Prices || Pivot is not null || MorePaths.Length > 0 || SoldOut is not null;

    public int LagOf(int covariate) => Lags.Length > 0 ? Lags[covariate] : Lag;
}
