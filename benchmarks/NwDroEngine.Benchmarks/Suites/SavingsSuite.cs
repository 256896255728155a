namespace NwDroEngine.Benchmarks.Suites;

/// <summary>What the default decisions save on public series, how tight their bound is, and how long a fit takes.</summary>
internal static class SavingsSuite
{
    private static readonly string[] Peers = ["released", "forest", "boosted", "linear"];

    [Suite("savings")]
    public static void Run()
    {
        PublicSeries[] series = [.. PublicSeries.All()];
        Dictionary<string, string>[] reference = PublicSeries.Rows("reference/savings.csv");
        Score[] ahead = Compare(series, reference, withRecentDemand: true), named = Compare(series, reference, withRecentDemand: false);
        Score.PrintBounds(ahead, named);

        Console.WriteLine("\n| Data | Saving |\n|---|--:|");
        string[] dishes = ["calamari", "fish", "shrimp", "chicken", "koefte", "lamb", "steak"];
        Console.WriteLine(
            $"| yaz, mean of seven dishes | {dishes.Average(dish => Score.Of(PublicData.Yaz(dish), 574, 1).Saving):0.0%} |");
        Console.WriteLine($"| bike-day | {Score.Of(PublicData.BikeDay(), 548, 1).Saving:0.0%} |");
        Console.WriteLine($"| bike-hour | {Score.Of(PublicData.BikeHour(), 13_034, 1).Saving:0.0%} |");
        Simulated();
        Times(series[0]);
    }

    private static Score[] Compare(PublicSeries[] series, Dictionary<string, string>[] reference, bool withRecentDemand)
    {
        Score[] scores = Array.ConvertAll(series, each =>
            withRecentDemand ? Score.Of(each.WithRecentDemand(), each.Train, each.Ahead) : Score.Of(each.History, each.Train, 1));
        string features = withRecentDemand ? "with-recent-demand" : "covariates";
        double[][] savings = [.. series.Select((each, s) => (double[])[scores[s].Saving, .. Peers.Select(peer => PublicSeries.Number(
            reference.Single(row => (row["set"], row["series"], row["features"]) == (each.Set, each.Name, features))[peer]))])];
        static double[] Mean(IEnumerable<double[]> rows) =>
            [.. Enumerable.Range(0, 1 + Peers.Length).Select(k => rows.Average(row => row[k]))];
        static void Row(string name, double[] means) =>
            Console.WriteLine($"| {name} | {string.Join(" | ", means.Select(mean => $"{mean:0.0%}"))} |");

        string title = withRecentDemand ? "With `--ahead`" : "Named covariates alone";
        Console.WriteLine($"| {title} | Default | Tuned kernel | Forest | Boosting | Linear |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|");
        (string Name, double[] Means)[] sets =
            [.. series.Zip(savings).GroupBy(pair => pair.First.Set, pair => pair.Second)
                .Select(set => ($"{set.Key} ({set.Count()})", Mean(set)))];
        Array.ForEach(sets, set => Row(set.Name, set.Means));
        Row("Mean of the sets", Mean(sets.Select(set => set.Means)));
        Console.WriteLine($"| Series of {series.Length} on which it beats the default | | " +
            $"{string.Join(" | ", Peers.Select((_, k) => savings.Count(row => row[k + 1] > row[0])))} |\n");
        return scores;
    }

    private static void Simulated()
    {
        Console.WriteLine(
            "\n| The paper's demand, 1,000 histories of | Share of bounds that fail | Mean bound | Mean true cost |\n|---|--:|--:|--:|");
        var options =
            new SimulationOptions { Tuned = true, Sizes = [20, 50, 100, 500], Histories = 1000, Radii = [RadiusRule.Confidence(0.9)] };
        foreach (DisappointmentPoint point in Study.Disappointment(options).Curves[^1].Points)
        {
            Console.WriteLine($"| {point.Size} rows | {point.Disappointment:F3} | {point.MeanBound:F1} | {point.MeanTrueCost:F2} |");
        }
    }

    /// <summary>A bakery's ten named covariates and its four of recent demand, on one thread, with the rivals taking turns.</summary>
    private static void Times(PublicSeries bakery)
    {
        History all = bakery.WithRecentDemand();
        var history = new History([.. bakery.History.Covariates, .. all.Covariates.TakeLast(4)], all.Outcomes) { IsTimeOrdered = true };
        DecisionRule Fit(int rows, int seed) =>
            DecisionRule.Fit(Score.Item, history.Slice(0, rows), new() { Seed = seed, Solver = new() { Threads = 1 } });
        static void Row(string name, Func<int, (double Ours, double Other)> times)
        {
            (double Ours, double Other)[] runs = [.. OverSeeds.Ten.Select(times)];
            Console.WriteLine($"| {name} | {OverSeeds.Cells(runs)} |");
        }

        Console.WriteLine("\n| Work, and its rival | Milliseconds | The rival's | Speed-up |\n|---|--:|--:|--:|");
        Timing.Warm(() => Fit(1000, 0).Append(history.Slice(1000, 1)));
        using (ScikitForest? peer = ScikitForest.Start(history.Slice(0, bakery.Train)))
        {
            if (peer is null)
            {
                Console.WriteLine("| Install Debian's python3-sklearn to time its forest | | | |");
            }
            else
            {
                peer.Fit(0);
                Row($"The whole default fit at {bakery.Train} x {history.Covariates.Count}; " +
                    $"one 100-tree forest of scikit-learn {peer.Version}",
                    seed => (Timing.Once(() => Fit(bakery.Train, seed)), peer.Fit(seed)));
            }
        }

        Row("Appending a row to 1,000; fitting again", seed =>
        {
            DecisionRule rule = Fit(1000, seed);
            double append = Timing.Race(0, 5, () => Timing.Once(() => rule.Append(history.Slice(1000, 1))))[0];
            return (append, Timing.Once(() => Fit(1001, seed)));
        });
    }
}
