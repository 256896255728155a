using System.Globalization;
using NwDroEngine.Benchmarks.Peers;
using NwDroEngine.Lp;

namespace NwDroEngine.Benchmarks.Suites;

/// <summary>
/// Every public test program, beside HiGHS's interior point and simplex. All three get the same arrays and one thread.
/// </summary>
internal static class LpSuite
{
    private static readonly SolverOptions OneThread = new() { Threads = 1 };

    // A peer that runs out of time is counted at the limit, which favours it.
    private const double PeerLimit = 30;

    [Suite("lp")]
    public static void Run()
    {
        Case[] cases =
            [.. File.ReadLines(Machine.Shared("reference/lp.csv")).Skip(1).Select(Case.Parse).Where(c => c.Status != "refused")];
        LinearProgram[] warmUp =
            [.. cases.Where(c => c.Set != "kennington").Select(c => c.Read()).Where(p => p.Matrix.Values.Length < 6000)];
        for (int round = 0; round < 3; round++)
        {
            Timing.Warm(() => Array.ForEach(warmUp, program => program.Solve(OneThread)));
        }

        Console.WriteLine($"HiGHS {Highs.Version}. Error is |objective − reference| / (1 + |reference|); times are ms.\n");
        Console.WriteLine(
            "| File | Ours | Error | Iterations | Time | Interior point | Error | Iterations | Time | Simplex | Error | Iterations | Time |");
        Console.WriteLine("|---|---|--:|--:|--:|---|--:|--:|--:|---|--:|--:|--:|");
        Row[] rows = [.. cases.Select(Measure)];

        Console.WriteLine(
            "\n| Set | Right: ours | interior point | simplex | Geometric mean: ours | interior point | simplex | Speed-up on interior point | on simplex | Files lost to interior point | to simplex |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
        foreach (IGrouping<string, Row> set in rows.GroupBy(row => row.Case.Set))
        {
            double[] means = [.. Enumerable.Range(0, 3).Select(k => Math.Exp(set.Average(row => Math.Log(row.Results[k].Seconds))))];
            IEnumerable<int> right = Enumerable.Range(0, 3).Select(k => set.Count(row => row.Case.Accepts(row.Results[k])));
            int Lost(int k) => set.Count(row => row.Results[0].Seconds > row.Results[k].Seconds);
            Console.WriteLine(
                $"| {set.Key} ({set.Count()}) | {string.Join(" | ", right)} | {string.Join(" | ", means.Select(Timing.Milliseconds))} " +
                $"| {means[1] / means[0]:F2} | {means[2] / means[0]:F2} | {Lost(1)} | {Lost(2)} |");
        }
    }

    private static Row Measure(Case c)
    {
        LinearProgram program = c.Read();
        var results = new PeerResult[3];
        double[] seconds = Timing.Race(
            0.3,
            1,
            () => (results[0] = Ours(program)).Seconds,
            () => (results[1] = Highs.InteriorPoint(program, PeerLimit)).Seconds,
            () => (results[2] = Highs.Simplex(program, presolve: true, PeerLimit)).Seconds);
        results = [.. results.Zip(seconds, (result, median) => result with { Seconds = median })];
        IEnumerable<string> cells = results.Select(
            r => $"{r.Status} | {(c.Status == "optimal" ? c.Error(r).ToString("0e+0", null) : "")} | {r.Iterations} | {Timing.Milliseconds(r.Seconds)}");
        Console.WriteLine($"| {c.File} | {string.Join(" | ", cells)} |");
        return new Row(c, results);
    }

    private static PeerResult Ours(LinearProgram program)
    {
        LpResult result = null!;
        double seconds = Timing.Once(() => result = program.Solve(OneThread));
        return new PeerResult(result.Status.ToString().ToLowerInvariant(), result.Objective, result.Iterations, seconds);
    }

    private sealed record Row(Case Case, PeerResult[] Results);

    private sealed record Case(string File, string Status, double Objective)
    {
        public string Set => File.Split('/')[0];

        public static Case Parse(string line)
        {
            string[] cells = line.Split(',');
            return new Case(
                cells[0], cells[1], cells[2].Length == 0 ? double.NaN : double.Parse(cells[2], CultureInfo.InvariantCulture));
        }

        public LinearProgram Read() => LpFile.Read(Machine.Shared("data/lp/" + File), relax: true);

        public double Error(PeerResult result) => Math.Abs(result.Objective - Objective) / (1 + Math.Abs(Objective));

        /// <summary>The Kennington references have only ten digits.</summary>
        public bool Accepts(PeerResult result) =>
            result.Status == Status && (Status != "optimal" || Error(result) <= (Set == "kennington" ? 1e-7 : 1e-8));
    }
}
