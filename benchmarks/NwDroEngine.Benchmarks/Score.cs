namespace NwDroEngine.Benchmarks;

/// <summary>How one fit's orders fared on the rows after its history.</summary>
/// <param name="Saving">The share of the plain quantile's cost that is saved.</param>
/// <param name="BoundRatio">The mean bound over the mean realised cost.</param>
internal readonly record struct Score(double Saving, double BoundRatio)
{
    public static Newsvendor Item { get; } = new(underage: 9, overage: 1);

    /// <summary>Fits once, on the training rows that are known when the first test row is decided, and decides all test rows.</summary>
    public static Score Of(History history, int train, int gap) =>
        Of(history, train, DecisionRule.Fit(Item, history.Slice(0, train - gap + 1), new() { Gap = gap }));

    public static Score Of(History history, int train, DecisionRule rule)
    {
        int[] rows = [.. Enumerable.Range(train, history.Count - train)];
        RobustSolution plain = Item.Solve(new WeightedSample(history.Slice(0, train).Outcomes), new WassersteinBall(0));
        IReadOnlyList<Advice> advice = rule.DecideAll(Array.ConvertAll(rows, history.QueryAt));
        double cost = rows.Average(row => Item.RealizedCost(advice[row - train].Solution, history.OutcomeAt(row)));
        return new Score(
            1 - cost / rows.Average(row => Item.RealizedCost(plain, history.OutcomeAt(row))),
            advice.Average(each => each.Solution.WorstCaseCost) / cost);
    }

    public static void PrintBounds(Score[] ahead, Score[] named)
    {
        Console.WriteLine("| Bound at confidence 0.9 | Median ratio to the realised cost | Range | Series that exceed it |");
        Console.WriteLine("|---|--:|--:|--:|");
        foreach ((string name, Score[] scores) in new[] { ("With `--ahead`", ahead), ("Named covariates alone", named) })
        {
            double[] ratios = Array.ConvertAll(scores, score => score.BoundRatio);
            int exceeded = ratios.Count(ratio => ratio < 1);
            Console.WriteLine($"| {name} | {OverSeeds.Median(ratios):F3}x | {ratios.Min():F2}x to {ratios.Max():F2}x " +
                $"| {exceeded} of {ratios.Length} ({(double)exceeded / ratios.Length:F2}) |");
        }
    }
}
