using NwDroEngine.Benchmarks.Peers;
using static NwDroEngine.Benchmarks.OverSeeds;
using static NwDroEngine.Benchmarks.Suites.TransportSuite;

namespace NwDroEngine.Benchmarks.Suites;

/// <summary>
/// W₁ between two weighted samples on the line, beside Array.Sort and a merge. Both leave the caller's arrays as they were.
/// Then the tool, in a new process, beside POT.
/// </summary>
internal static class DistanceSuite
{
    [Suite("distance")]
    public static void Run()
    {
        var random = new Random(1);
        Console.WriteLine(
            "| Values | Points in each | Array.Sort and merge, ms | Ours, ms | Speed-up | Ours, copying into samples first, ms |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|");
        double small = Row("Normal", 100_000, random.NextNormal, random), large = Row("Normal", 1_000_000, random.NextNormal, random);
        Row("Uniform", 1_000_000, random.NextDouble, random);
        Row("Log-normal, heavy tail", 1_000_000, () => Math.Exp(3 * random.NextNormal()), random);
        Row("Normal, rounded to 0.01", 1_000_000, () => Math.Round(random.NextNormal(), 2), random);
        Row("Normal, rounded to 0.0001", 1_000_000, () => Math.Round(random.NextNormal(), 4), random);
        Console.WriteLine($"\nTen times the points take {large / small:F1} times as long.\n");
        CompareTool();
    }

    private static void CompareTool()
    {
        using Pot? pot = Pot.Start();
        if (pot is null)
        {
            return;
        }

        List<(double Ours, double Theirs, double Megabytes)> runs = [];
        for (int seed = 0; seed < Seeds; seed++)
        {
            var random = new Random(seed);
            WeightedSample first = Draw(1_000_000, 1, false, true, 0, random), second = Draw(1_000_000, 1, false, true, 0.5, random);
            (double distance, double seconds, double megabytes) = RunTool(first, second);
            runs.Add((seconds, pot.Seconds(first, second, distance), megabytes));
        }

        Console.WriteLine(
            "| Files | POT `emd2_1d`, ms | The tool's `seconds` in a new process, ms | Speed-up, median (range) | Peak of the command, MB |");
        Console.WriteLine("|---|--:|--:|--:|--:|");
        Console.WriteLine(
            $"| Two of 1,000,000 weighted rows | {Timing.Milliseconds(Median(runs.Select(run => run.Theirs)))} " +
            $"| {Timing.Milliseconds(Median(runs.Select(run => run.Ours)))} | {Summary(runs.Select(run => run.Theirs / run.Ours), "F1")} " +
            $"| {Summary(runs.Select(run => run.Megabytes), "F0")} |");
    }

    private static double Row(string name, int count, Func<double> next, Random random)
    {
        double[] Draw(Func<double> one) => [.. Enumerable.Range(0, count).Select(_ => one())];

        double[] x = Draw(next), u = Draw(random.NextDouble), y = Draw(next), v = Draw(random.NextDouble);
        double ours = 0, theirs = 0;
        Action[] rivals =
        [
            () => theirs = SortAndMerge([.. x], [.. u], [.. y], [.. v]),
            () => ours = Wasserstein.DistanceOnLine(x, u, y, v),
            () => Wasserstein.Distance(new WeightedSample(x, u), new WeightedSample(y, v)),
        ];
        Array.ForEach(rivals, Timing.Warm);
        double[] times = Timing.Race(2, 7, Array.ConvertAll<Action, Func<double>>(rivals, rival => () => Timing.Once(rival)));
        if (!(Math.Abs(ours - theirs) <= 1e-6 * theirs))
        {
            throw new InvalidOperationException($"{name}: the distances {ours} and {theirs} differ.");
        }

        Console.WriteLine(
            $"| {name} | {count:N0} | {Timing.Milliseconds(times[0])} | {Timing.Milliseconds(times[1])} " +
            $"| {times[0] / times[1]:F1} | {Timing.Milliseconds(times[2])} |");
        return times[1];
    }

    private static double SortAndMerge(double[] x, double[] u, double[] y, double[] v)
    {
        Array.Sort(x, u);
        Array.Sort(y, v);
        double perU = 1 / u.Sum(), perV = 1 / v.Sum(), leftU = u[0] * perU, leftV = v[0] * perV, distance = 0;
        for (int i = 0, j = 0; i < x.Length && j < y.Length;)
        {
            if (leftU < leftV)
            {
                distance += leftU * Math.Abs(x[i] - y[j]);
                (leftV, leftU) = (leftV - leftU, ++i < x.Length ? u[i] * perU : 0);
            }
            else
            {
                distance += leftV * Math.Abs(x[i] - y[j]);
                (leftU, leftV) = (leftU - leftV, ++j < y.Length ? v[j] * perV : 0);
            }
        }

        return distance;
    }
}
