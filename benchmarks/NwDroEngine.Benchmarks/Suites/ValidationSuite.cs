using System.Globalization;

namespace NwDroEngine.Benchmarks.Suites;

/// <summary>
/// Forward splits that end before the test rows of <see cref="SavingsSuite"/> begin. A change to the defaults is judged here, so that
/// those rows choose nothing. Each split learns from three quarters of its rows and decides the rest.
/// </summary>
internal static class ValidationSuite
{
    private const int ChainTrainingDays = 890;

    /// <summary>Where the splits end, as shares of the training rows.</summary>
    private static readonly double[] Shares = [0.66, 0.83, 1];

    [Suite("validation")]
    public static void Run()
    {
        // The real launches come so late that these splits would learn from zeros alone.
        PublicSeries[] splits =
            [.. PublicSeries.All().Where(series => series.Set != "launch").SelectMany(_ => Shares, Split), .. Chain()];
        Result[] ahead = Array.ConvertAll(splits, split => Judge(split, split.WithRecentDemand(), split.Ahead));
        Result[] named = Array.ConvertAll(splits, split => Judge(split, split.History, 1));
        Console.WriteLine("| Splits | With `--ahead`: default | Plain forest | Named covariates alone: default | Plain forest |");
        Console.WriteLine("|---|--:|--:|--:|--:|");
        foreach (IGrouping<string, int> set in Enumerable.Range(0, splits.Length).GroupBy(s => splits[s].Set))
        {
            // A saving has no lower limit, so one split's disaster counts as no more than twice the plain cost.
            string Cells(Result[] results) => $"{set.Average(s => Math.Max(-1, results[s].Default.Saving)):0.0%} | " +
                $"{set.Average(s => Math.Max(-1, results[s].Forest.Saving)):0.0%}";
            Console.WriteLine($"| {set.Key} ({set.Count()}) | {Cells(ahead)} | {Cells(named)} |");
        }

        Console.WriteLine();
        Score.PrintBounds(Array.ConvertAll(ahead, result => result.Default), Array.ConvertAll(named, result => result.Default));
    }

    /// <summary>The plain forest is our own, on rows in no order, so it knows nothing of time.</summary>
    private static Result Judge(PublicSeries split, History history, int gap)
    {
        History past = Unordered(history.Slice(0, split.Train - gap + 1));
        DecisionRule forest = DecisionRule.Fit(Score.Item, past, new() { Conditioning = Conditioning.Forest });
        return new Result(Score.Of(history, split.Train, gap), Score.Of(history, split.Train, forest));
    }

    private static History Unordered(History rows) =>
        new([.. rows.Covariates.Select((covariate, j) => covariate.With(rows.Column(j).ToArray()))], rows.Outcomes);

    private static PublicSeries Split(PublicSeries series, double share)
    {
        int rows = (int)(share * series.Train);
        return series with { History = series.History.Slice(0, rows), Dates = series.Dates[..rows], Train = rows * 3 / 4 };
    }

    /// <summary>The bakery chain's series as they are, and some of them with a launch or a lasting change put in.</summary>
    private static IEnumerable<PublicSeries> Chain()
    {
        double[] changes = [0.5, 1.8, 0.7, 1.4];
        int k = 0;
        foreach (var series in PublicSeries.Rows("data/series/bakery-chain.csv.gz").GroupBy(row => $"{row["shop"]}_{row["product"]}"))
        {
            Dictionary<string, string>[] rows = [.. series.Take(ChainTrainingDays)];
            DateTime[] dates = [.. rows.Select(row => DateTime.Parse(row["date"], CultureInfo.InvariantCulture))];
            double[] Numbers(string name) => [.. rows.Select(row => PublicSeries.Number(row[name]))];
            Covariate[] covariates =
            [
                Covariate.Text("weekday", [.. dates.Select(date => date.DayOfWeek.ToString())]),
                Covariate.Numeric("month", [.. dates.Select(date => (double)date.Month)]),
                Covariate.Numeric("year", [.. dates.Select(date => (double)date.Year)]),
                .. rows[0].Keys.Except(["date", "shop", "product", "demand"]).Select(name => Covariate.Numeric(name, Numbers(name))),
            ];
            PublicSeries Scaled(string set, Func<int, double> factor) => new(
                set,
                series.Key,
                new History(covariates, [.. Numbers("demand").Select((sold, row) => sold * factor(row))]) { IsTimeOrdered = true },
                dates,
                rows.Length,
                1);

            yield return Split(Scaled("chain", _ => 1), Shares[k % Shares.Length]);
            if (k++ < 8)
            {
                (int day, double change) = (300 + 45 * k, changes[k % changes.Length]);
                yield return Split(Scaled("chain, with a launch", row => row < day ? 0 : 1), 1);
                yield return Split(Scaled("chain, with a change of level", row => row < day ? 1 : change), 1);
            }
        }
    }

    private readonly record struct Result(Score Default, Score Forest);
}
