namespace NwDroEngine.Benchmarks;

/// <summary>Summaries over seeded instances, since one instance misleads.</summary>
internal static class OverSeeds
{
    public static IEnumerable<int> Ten => Enumerable.Range(1, 10);

    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }

    /// <summary>The median, and the range in brackets.</summary>
    public static string Summary(IEnumerable<double> values, string format = "F1")
    {
        double[] all = [.. values];
        return $"{Median(all).ToString(format, null)} ({all.Min().ToString(format, null)} to {all.Max().ToString(format, null)})";
    }

    /// <summary>Three cells for some races: our median time, the rival's, and the speed-up.</summary>
    public static string Cells(IReadOnlyCollection<(double Ours, double Rival)> races) =>
        $"{Timing.Milliseconds(Median(races.Select(race => race.Ours)))} " +
        $"| {Timing.Milliseconds(Median(races.Select(race => race.Rival)))} " +
        $"| {Summary(races.Select(race => race.Rival / race.Ours))}";
}
