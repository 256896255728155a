using System.Text.Json;

namespace NwDroEngine.Benchmarks.Suites;

/// <summary>
/// The tool on long tables, as whole commands in new processes on all cores: deciding many series, and summing a log.
/// </summary>
internal static class SeriesSuite
{
    private const int Days = 3 * 365, LogLines = 5_000_000, LogSeries = 1000, LogRuns = 3;

    private static readonly DateTime Start = new(2022, 1, 3);
    private static readonly string[] Order =
        ["--demand", "qty", "--by", "store,sku", "--every", "day", "--underage", "3", "--overage", "1", "--json"];

    [Suite("series")]
    public static void Run()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("nwdro-");
        try
        {
            string file = Path.Combine(folder.FullName, "sales.csv");
            Console.WriteLine("| Work | Seconds | Peak MB | Rate |");
            Console.WriteLine("|---|--:|--:|---|");
            double few = Decide(file, 100, null);
            Decide(file, 1000, few);
            Sum(file);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>Each series has its own level, weekly pattern, season and drift, and is decided with every default.</summary>
    private static double Decide(string path, int count, double? tenthSeconds)
    {
        var random = new Random(count);
        double Uniform(double from, double to) => from + (to - from) * random.NextDouble();
        (double Level, double Weekend, double Season, double Drift)[] laws = [.. Enumerable.Range(0, count).Select(_ =>
            (Math.Exp(Uniform(1, 5)), Uniform(0.5, 2), Uniform(0, 0.4), Uniform(-0.4, 0.6)))];
        using (var file = new StreamWriter(path))
        {
            file.WriteLine("date,store,sku,qty");
            for (int day = 0; day < Days; day++)
            {
                foreach ((int series, (double level, double weekend, double season, double drift)) in laws.Index())
                {
                    double cycles = (day % 7 > 4 ? weekend : 1) * (1 + season * Math.Sin(2 * Math.PI * day / 365));
                    double mean = level * cycles * (1 + drift * day / Days);
                    double noise =
                        Math.Sqrt(-2 * mean * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
                    file.WriteLine(
                        $"{Start.AddDays(day):yyyy-MM-dd},S{series % 10},P{series / 10},{Math.Max(0, Math.Round(mean + noise))}");
                }
            }
        }

        (string output, double seconds, double megabytes) = ToolProcess.Run(["newsvendor", path, .. Order, "--ahead", "1"]);
        Check(Lines(output).Count(line => line.GetProperty("status").GetString() == "optimal") == count);
        string ratio = tenthSeconds is { } tenth ? $", {seconds / tenth:F1}x the time of a tenth as many" : "";
        Console.WriteLine(
            $"| {count:N0} series of three years, `--ahead 1` | {seconds:F1} | {megabytes:N0} | {count / seconds:F1} series a " +
            $"second{ratio} |");
        return seconds;
    }

    /// <summary>A line for each sale, with its time. A radius of 0 and no covariates leave little to do but read and sum.</summary>
    private static void Sum(string path)
    {
        const int LinesPerDay = 5000;
        var random = new Random(1);
        double[] first = new double[LogLines / LinesPerDay];
        using (var file = new StreamWriter(path))
        {
            file.WriteLine("time,store,sku,qty");
            for (int line = 0; line < LogLines; line++)
            {
                (int day, int series, int quantity) =
                    (line / LinesPerDay, line < LogSeries ? line : random.Next(LogSeries), random.Next(1, 6));
                first[day] += series == 0 ? quantity : 0;
                DateTime time = Start.AddDays(day).AddHours(8).AddSeconds(8 * (line % LinesPerDay));
                file.WriteLine($"{time:yyyy-MM-dd HH:mm:ss},S{series % 10},P{series / 10},{quantity}");
            }
        }

        var runs = Enumerable.Range(0, LogRuns).Select(_ => ToolProcess.Run(["newsvendor", path, .. Order, "--radius", "0"]))
            .OrderBy(run => run.Seconds).ToArray();
        double expected = new Newsvendor(3, 1).Solve(new WeightedSample(first), new WassersteinBall(0)).NominalCost;
        Check(Math.Abs(Lines(runs[0].Output)[0].GetProperty("nominalCost").GetDouble() - expected) < 1e-9);
        (_, double seconds, double megabytes) = runs[LogRuns / 2];
        Console.WriteLine(
            $"| A log of {LogLines:N0} lines summed into {LogSeries:N0} series by day, median of {LogRuns} " +
            $"| {seconds:F1} ({runs[0].Seconds:F1} to {runs[^1].Seconds:F1}) | {megabytes:N0} | {LogLines / seconds / 1e6:F2} " +
            "million lines a second |");
    }

    private static JsonElement[] Lines(string output) =>
        [.. output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line))];

    private static void Check(bool isRight)
    {
        if (!isRight)
        {
            throw new InvalidOperationException("The tool's answer is not the expected one.");
        }
    }
}
