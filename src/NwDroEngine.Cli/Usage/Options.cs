namespace NwDroEngine.Cli.Usage;

/// <summary>Every option of the tool. The names are a public contract.</summary>
internal static class Options
{
    // Newsvendor
    public static readonly Option Demand =
        new("--demand", "COL,...", "The column of demand. Several are separate items.", repeats: true);
    public static readonly Option Underage =
        new("--underage", "B,...", "The cost of a unit short: one for all items, or one each.");
    public static readonly Option Overage =
        new("--overage", "H,...", "The cost of a unit left over: one for all items, or one each.");
    public static readonly Option OrderLimits =
        new("--order-limits", "L:U,...", "The least and most to order: for all items, or ITEM=L:U.");
    public static readonly Option Capacity =
        new("--capacity", "Q", "A limit on the sum of the orders. The items then share one ball.");
    public static readonly Option Budget =
        new("--budget", "M", "A limit on the orders' total price. The items then share one ball.");
    public static readonly Option Prices = new("--prices", "P,...", "The price of a unit of each item, for --budget.");
    public static readonly Option Count = new("--count", null, "In place of --demand: each row is one unit sold. Needs --every.");
    public static readonly Option Cover =
        new("--cover", "N,...", "The periods that the order must last: lead time plus review period (1).");
    public static readonly Option OnHand =
        new("--on-hand", "Q,...", "The stock on hand and on order. The order is what to buy on top of it.");
    public static readonly Option Pack = new("--pack", "Q,...", "Order only whole multiples of this.");
    public static readonly Option SoldOut =
        new("--sold-out", "COL", "Where this column is true, sales are only a lower limit on demand.");
    public static readonly Option Items =
        new("--items", "FILE", "A table keyed by the --by columns, with any of underage, overage, cover, on_hand and pack.");

    // Portfolio
    public static readonly Option Assets =
        new("--assets", "COL,...", "The columns of returns (all numeric columns with no other role).", repeats: true);
    public static readonly Option Tail = new("--tail", "SHARE", "The share of worst outcomes whose mean loss is the risk (0.05).");
    public static readonly Option MeanWeight = new("--mean-weight", "W", "The weight of expected return against that risk (1).");
    public static readonly Option Bounds =
        new("--bounds", "L:U,...", "Limits on shares: for all assets, or ASSET=L:U (0:inf). Below 0 is short.", repeats: true);
    public static readonly Option Group =
        new("--group", "A,B,...=L:U", "Limits on the total share of some assets. May be repeated.", repeats: true);
    public static readonly Option MinReturn = new("--min-return", "R", "The least expected return.");
    public static readonly Option Holdings =
        new("--holdings", "ASSET=SHARE,...", "The shares held now; 0 for assets not listed.", repeats: true);
    public static readonly Option MaxTurnover = new("--max-turnover", "T", "A limit on the sum of the absolute changes of shares.");
    public static readonly Option TradingCost =
        new("--trading-cost", "C", "The cost of trading a whole share, in the units of the returns.");
    public static readonly Option Net = new("--net", "S", "What the shares sum to (1).");
    public static readonly Option Gross = new("--gross", "G", "A limit on the sum of the shares' sizes, long and short.");
    public static readonly Option FromPrices =
        new("--from-prices", null, "The files hold prices or quotes: use their simple returns. Each asset may have its own file.");
    public static readonly Option Returns = new("--returns", null, "The values are returns, though they look like prices.");
    public static readonly Option Pivot = new("--pivot", "COL", "Long format: this column names the asset, and --assets the values.");
    public static readonly Option Rebalance =
        new("--rebalance", "N", "Trade once in N periods, and let the holdings drift between (1).");

    // Series and periods
    public static readonly Option Where = new("--where", "COL=VALUE,...", "Keep only these rows.", repeats: true);
    public static readonly Option By =
        new("--by", "COL,...", "Each combination of these columns is a series with its own fit and decision.", repeats: true);
    public static readonly Option Every =
        new("--every", "hour|day|week|month", "Make one row for each period: sum demand, compound returns, take the last price.");
    public static readonly Option Ahead = new(
        "--ahead", "H,...",
        "Decide the period H after the last, or 1:7 for several, from the calendar, the trend and recent outcomes.");
    public static readonly Option Shard = new("--shard", "K/N", "Only the K-th of N stable parts of the series.");

    // Other commands
    public static readonly Option Model = new("--model", "FILE.json", "The cost, constraints and support.");
    public static readonly Option Window = new("--window", "N", "Make each decision from the N rows before it.");
    public static readonly Option Train = new("--train", "N", "Fit once on the first N rows, and decide all later ones.");
    public static readonly Option Retune =
        new("--retune", "N", "The periods between tunings (a third of the window, and at least 20).");
    public static readonly Option Column = new("--column", "COL,...", "The columns to compare (all numeric ones).", repeats: true);
    public static readonly Option Relax = new("--relax", null, "Solve an integer model as if its variables were continuous.");
    public static readonly Option Backend =
        new("--backend", "auto|dense|sparse|scenario", "How to factor the linear systems (auto).");
    public static readonly Option NoPresolve = new("--no-presolve", null, "Solve the program as it is written.");
    public static readonly Option Tolerance =
        new("--tolerance", "T", "The largest relative residual and gap of an optimum (1e-8).");
    public static readonly Option IterationLimit = new("--iteration-limit", "N", "The most iterations for each file.");

    // Studies
    public static readonly Option Sizes = new("--sizes", "N,...", "The lengths of the simulated histories.");
    public static readonly Option Histories = new("--histories", "N", "How many histories to simulate of each length.");
    public static readonly Option Schedule =
        new("--schedule", "n|sqrt", "Shrink radii as C/n, like the paper's text, or C/sqrt(n), like its scripts (n).");
    public static readonly Option Tuned = new("--tuned", null, "Tune the weights on each history, in place of a rule of thumb.");
    public static readonly Option Noise = new("--noise", "N", "Add this many covariates of pure noise.");

    // Today
    public static readonly Option At = new("--at", "NAME=VALUE,...", "Today's covariates.", repeats: true);
    public static readonly Option Queries = new("--queries", "FILE", "A table of covariates, with one row for each decision.");
    public static readonly Option Evaluate =
        new("--evaluate", "NAME=VALUE,...", "Give the costs of this decision, and do not optimise.", repeats: true);
    public static readonly Option Curve =
        new("--curve", "R,...", "Decide at each of these radii: the curve of cost against radius.");

    // Weights
    public static readonly Option Covariates =
        new("--covariates", "COL,...", "What was known before each outcome. With none, rows weigh alike.", repeats: true);
    public static readonly Option Categories =
        new("--categories", "COL,...", "Covariates whose numbers are only labels. Text always is.", repeats: true);
    public static readonly Option Kernel =
        new("--kernel", "gaussian|box|epanechnikov|knn|forest",
            "How past rows are weighed (the best method; gaussian with --bandwidth, --shift or --half-life).");
    public static readonly Option Bandwidth =
        new("--bandwidth", "H,...|auto", "One bandwidth, or one for each covariate; for knn, how many neighbours (auto).");
    public static readonly Option Scale =
        new("--scale", "standard|none", "Measure covariates in standard deviations, or as they are (standard).");
    public static readonly Option Shift = new(
        "--shift", "none|linear|curved|auto", "Move samples along a fitted trend to today (auto; none with a given bandwidth).");
    public static readonly Option HalfLife = new("--half-life", "ROWS", "Also halve a row's weight for every so many rows of age.");
    public static readonly Option Weight = new("--weight", "COL", "A column of given weights.");

    // Ball
    public static readonly Option Radius =
        new("--radius", "R|auto", "In the outcomes' units; or C/n, C/sqrt(n), K*n^(1/d). A backtest takes a list.");
    public static readonly Option Confidence =
        new("--confidence", "C", "Estimate the least radius whose bound holds with this probability.");
    public static readonly Option Order = new("--order", "P", "The order of the Wasserstein distance, from 1 to inf (1).");
    public static readonly Option Norm =
        new("--norm", "l1|l2|linf", "The distance between outcomes (l1).");
    public static readonly Option Support =
        new("--support", "L:U", "The values that outcomes can take (demand 0:inf, returns -inf:inf).");

    // Input
    public static readonly Option Join =
        new("--join", "FILE", "Add the columns of another file, matched by date or first column.", repeats: true);
    public static readonly Option Lag =
        new("--lag", "N or COL=N,...", "Take all covariates, or the named ones, from N rows earlier in their own file.");
    public static readonly Option From = new("--from", "DATE", "The first year, month or day to use.");
    public static readonly Option To = new("--to", "DATE", "The last year, month or day to use.");
    public static readonly Option Table =
        new("--table", "NAME", "A sheet, or a table by number or words from its title (the first).");
    public static readonly Option JoinTable = new("--join-table", "NAME", "The same for joined files.");
    public static readonly Option Percent =
        new("--percent", null, "Returns are in percent. Backtest metrics then come out as fractions.");
    public static readonly Option DropMissing = new("--drop-missing", null, "Leave out rows with a missing value.");
    public static readonly Option Date =
        new("--date", "COL|none", "The column of dates, or none to take rows as they stand (detected).");
    public static readonly Option DateOrder = new("--date-order", "dmy|mdy", "How to read 01/02/2024 (detected).");
    public static readonly Option Decimal = new("--decimal", "point|comma", "The decimal mark in files (detected).");
    public static readonly Option Delimiter = new("--delimiter", "CHAR|tab|space", "What separates cells (detected).");
    public static readonly Option Encoding = new("--encoding", "NAME", "The code page of text files (Unicode, else windows-1252).");

    // Output
    public static readonly Option Json = new("--json", null, "Print one JSON object for each result.");
    public static readonly Option Out = new("--out", "FILE.csv", "Save the results.");
    public static readonly Option Report = new("--report", "FILE.html", "Save a self-contained page with charts.");
    public static readonly Option WorstCase =
        new("--worst-case", null, "Also give the distribution that the decision guards against.");
    public static readonly Option Export =
        new("--export", "FILE", "Save the program as MPS, or as CBF if FILE ends in .cbf, which cones need.");
    public static readonly Option SaveRule = new("--save-rule", "FILE", "Save what was fitted, for 'nwdro decide'.");
    public static readonly Option Periods = new("--periods", "FILE.csv", "Save each policy's decision and result in every period.");
    public static readonly Option Plan = new("--plan", "FILE.csv", "Save the transport plan.");

    // Run
    public static readonly Option Threads =
        new("--threads", "N", "The most threads to use (all processors). Results do not depend on it.");
    public static readonly Option Seed = new("--seed", "N", "The seed for tuning and simulation.");
    public static readonly Option TimeLimit = new("--time-limit", "SECONDS", "The most time for each linear program.");
    public static readonly Option Verbose = new("--verbose", null, "Log the solver's iterations on standard error.");
}
