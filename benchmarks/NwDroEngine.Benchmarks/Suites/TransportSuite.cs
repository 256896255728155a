using System.Text.Json;
using NwDroEngine.Benchmarks.Peers;
using static NwDroEngine.Benchmarks.OverSeeds;

namespace NwDroEngine.Benchmarks.Suites;

/// <summary>W₁ under ℓ2 in several dimensions, beside POT's network simplex, on ten seeded instances of each kind.</summary>
internal static class TransportSuite
{
    public const int Seeds = 10;

    [Suite("transport")]
    public static void Run()
    {
        Compare(1_000);
        var random = new Random(1);
        (_, double seconds, double megabytes) =
            RunTool(Draw(10_000, 3, false, true, 0, random), Draw(10_000, 3, false, true, 0.5, random));
        Console.WriteLine(
            $"\nFor 10,000 × 10,000 weighted points in 3 dimensions the tool takes {seconds:F1} s, and its process peaks at {megabytes:F0} MB.");
    }

    [Suite("transport-large")]
    public static void RunLarge() => Compare(3_000);

    /// <summary>Normal points, or whole ones from 0 to 4, whose distances tie.</summary>
    public static WeightedSample Draw(int count, int dimension, bool isWhole, bool isWeighted, double shift, Random random)
    {
        var points = new double[count, dimension];
        for (int cell = 0; cell < points.Length; cell++)
        {
            points[cell / dimension, cell % dimension] = isWhole ? random.Next(5) : shift + random.NextNormal();
        }

        return new WeightedSample(points, [.. Enumerable.Range(0, count).Select(_ => isWeighted ? random.NextDouble() : 1)]);
    }

    /// <summary>
    /// Runs nwdro distance on two files in a new process, and gives its answer, its own seconds and its peak memory.
    /// </summary>
    public static (double Distance, double Seconds, double Megabytes) RunTool(WeightedSample first, WeightedSample second)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("nwdro-");
        try
        {
            string[] files =
                [Save(first, Path.Combine(folder.FullName, "a.csv")), Save(second, Path.Combine(folder.FullName, "b.csv"))];
            (string output, _, double megabytes) = ToolProcess.Run(["distance", .. files, "--weight", "w", "--norm", "l2", "--json"]);
            JsonElement line = JsonElement.Parse(output);
            return (line.GetProperty("distance").GetDouble(), line.GetProperty("seconds").GetDouble(), megabytes);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static string Save(WeightedSample sample, string path)
    {
        File.WriteAllLines(path, Enumerable.Range(0, sample.Count)
            .Select(row => $"{string.Join(',', sample.Point(row).ToArray())},{sample.Weights[row]}")
            .Prepend($"{string.Join(',', Enumerable.Range(1, sample.Dimension).Select(k => $"x{k}"))},w"));
        return path;
    }

    private static void Compare(int count)
    {
        using Pot? pot = Pot.Start();
        if (pot is null)
        {
            return;
        }

        Console.WriteLine(
            "| Points | Dimensions | Data | POT, ms | Ours, ms | Speed-up, median (range) |\n|---|--:|---|--:|--:|--:|");
        WeightedSample small = Draw(300, 3, false, true, 0, new Random(0)), other = Draw(300, 3, false, true, 0, new Random(1));
        double distance = 0;
        Timing.Warm(() => distance = Wasserstein.Distance(small, other, 1, GroundNorm.L2));
        pot.Seconds(small, other, distance);
        foreach (int dimension in (int[])[3, 20])
        {
            Row(pot, count, dimension, "Normal, equal weights", isWhole: false, isWeighted: false);
            Row(pot, count, dimension, "Normal, unequal weights", isWhole: false, isWeighted: true);
            Row(pot, count, dimension, "Integers 0 to 4", isWhole: true, isWeighted: false);
        }
    }

    // Every other seed shifts the second cloud, so that nearest neighbours are no guide to the plan.
    private static void Row(Pot pot, int count, int dimension, string name, bool isWhole, bool isWeighted)
    {
        double[] ours = new double[Seeds], theirs = new double[Seeds];
        for (int seed = 0; seed < Seeds; seed++)
        {
            var random = new Random(seed);
            WeightedSample first = Draw(count, dimension, isWhole, isWeighted, 0, random);
            WeightedSample second = Draw(count, dimension, isWhole, isWeighted, seed % 2 * 0.5, random);
            double distance = 0;
            ours[seed] = Timing.Once(() => distance = Wasserstein.Distance(first, second, 1, GroundNorm.L2));
            theirs[seed] = pot.Seconds(first, second, distance);
        }

        Console.WriteLine(
            $"| {count:N0} × {count:N0} | {dimension} | {name} | {Timing.Milliseconds(Median(theirs))} | {Timing.Milliseconds(Median(ours))} " +
            $"| {Summary(theirs.Zip(ours, (their, our) => their / our), "F1")} |");
    }
}
