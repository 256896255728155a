using System.Globalization;
using NwDroEngine.Benchmarks.Peers;
using NwDroEngine.Lp;
using Loader = System.Func<string, System.Func<(string Status, double Objective, int Iterations, double Seconds)>>;

namespace NwDroEngine.Benchmarks.Suites;

/// <summary>
/// Every public test program, beside HiGHS's interior point and simplex. All three get the same arrays and one thread.
/// </summary>
internal static class LpSuite
{
    private static readonly SolverOptions OneThread = new() { Threads = 1 };

    // A peer that runs out of time is counted at the limit, which favours it.
    private const double PeerLimit = 30;

    // The optima are from HiGHS.
    private static readonly Case[] Hard =
    [
        new("hard/dual-of-greenbea.mps.gz", "optimal", 72555248.1298), new("hard/nsct1.mps.gz", "optimal", -38922436),
        new("hard/unilever2.mps.gz", "optimal", -5191101861.43), new("hard/world.mps.gz", "optimal", 69133045.96),
    ];

    private static Case[] Listed =>
        [.. File.ReadLines(Machine.Shared("reference/lp.csv")).Skip(1).Select(Case.Parse).Where(c => c.Status != "refused")];

    [Suite("lp")]
    public static void Run()
    {
        Case[] cases = Listed;
        Warm(Load);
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
            double[] means =
                [.. Enumerable.Range(0, 3).Select(k => PeerResult.GeometricMean(set.Select(row => row.Results[k].Seconds)))];
            IEnumerable<int> right = Enumerable.Range(0, 3).Select(k => set.Count(row => row.Case.Accepts(row.Results[k])));
            int Lost(int k) => set.Count(row => row.Results[0].Seconds > row.Results[k].Seconds);
            Console.WriteLine(
                $"| {set.Key} ({set.Count()}) | {string.Join(" | ", right)} | {string.Join(" | ", means.Select(Timing.Milliseconds))} " +
                $"| {means[1] / means[0]:F2} | {means[2] / means[0]:F2} | {Lost(1)} | {Lost(2)} |");
        }
    }

    /// <summary>Our solver alone on Netlib, beside an earlier build if one is named.</summary>
    [Suite("netlib")]
    public static void Netlib() => AgainstRelease([.. Listed.Where(c => c.Set == "netlib")]);

    /// <summary>The same on the infeasible set and Kennington.</summary>
    [Suite("lp-sets")]
    public static void OtherSets() => AgainstRelease([.. Listed.Where(c => c.Set is "infeasible" or "kennington")]);

    /// <summary>Our solver alone on programs that reach the limits of double precision.</summary>
    [Suite("lp-hard")]
    public static void HardSet()
    {
        Warm(Load);
        Console.WriteLine("| File | Status | Error | Iterations | Time, ms |\n|---|---|--:|--:|--:|");
        foreach (Case c in Hard)
        {
            Console.WriteLine($"| {c.File} | {c.Cells(PeerResult.Of(c.Read(), OneThread))} |");
        }
    }

    private static void AgainstRelease(Case[] cases)
    {
        Loader[] builds = Release.Named is { } release ? [Load, release.Twin<Loader>(Load)] : [Load];
        Array.ForEach(builds, Warm);
        Row[] rows = Array.ConvertAll(cases, c =>
        {
            Func<PeerResult> Runner(Loader load)
            {
                Func<(string, double, int, double)> solve = load(c.Path);
                return () =>
                    solve() is var (status, objective, iterations, seconds) ? new(status, objective, iterations, seconds) : default;
            }

            return new Row(c, PeerResult.Race([.. builds.Select(Runner)]));
        });
        Console.WriteLine("| Set | Build | Right | Iterations | Geometric mean, ms | Over the earlier build's | Least | Most |");
        Console.WriteLine("|---|---|--:|--:|--:|--:|--:|--:|");
        foreach (IGrouping<string, Row> set in rows.GroupBy(row => row.Case.Set))
        {
            for (int k = 0; k < builds.Length; k++)
            {
                double[] ratios = [.. set.Select(row => row.Results[k].Seconds / row.Results[^1].Seconds)];
                string compared = k + 1 < builds.Length
                    ? $"{PeerResult.GeometricMean(ratios):F3} | {ratios.Min():F2} | {ratios.Max():F2}"
                    : "| |";
                Console.WriteLine(
                    $"| {set.Key} ({set.Count()}) | {(k == 0 ? "this" : "earlier")} " +
                    $"| {set.Count(row => row.Case.Accepts(row.Results[k]))} | {set.Sum(row => row.Results[k].Iterations)} " +
                    $"| {Timing.Milliseconds(PeerResult.GeometricMean(set.Select(row => row.Results[k].Seconds)))} | {compared} |");
            }
        }

        Console.WriteLine(builds.Length > 1 ? "" : $"\n{Release.Hint}");
    }

    private static Func<(string, double, int, double)> Load(string path)
    {
        LinearProgram program = LpFile.Read(path, relax: true);
        return () => PeerResult.Of(program, OneThread) is var r ? (r.Status, r.Objective, r.Iterations, r.Seconds) : default;
    }

    private static void Warm(Loader load)
    {
        const int SmallFile = 30_000;
        var solves = Listed.Where(c => new FileInfo(c.Path).Length < SmallFile).Select(c => load(c.Path)).ToList();
        for (int round = 0; round < 3; round++)
        {
            Timing.Warm(() => solves.ForEach(solve => solve()));
        }
    }

    private static Row Measure(Case c)
    {
        LinearProgram program = c.Read();
        PeerResult[] results = PeerResult.Race(
            () => PeerResult.Of(program, OneThread), () => Highs.InteriorPoint(program, PeerLimit),
            () => Highs.Simplex(program, presolve: true, PeerLimit));
        Console.WriteLine($"| {c.File} | {string.Join(" | ", results.Select(c.Cells))} |");
        return new Row(c, results);
    }

    private sealed record Row(Case Case, PeerResult[] Results);

    private sealed record Case(string File, string Status, double Objective)
    {
        public string Set => File.Split('/')[0];

        public string Path => Machine.Shared("data/lp/" + File);

        public static Case Parse(string line)
        {
            string[] cells = line.Split(',');
            return new Case(
                cells[0], cells[1], cells[2].Length == 0 ? double.NaN : double.Parse(cells[2], CultureInfo.InvariantCulture));
        }

        public LinearProgram Read() => LpFile.Read(Path, relax: true);

        public string Cells(PeerResult r) =>
            $"{r.Status} | {(Status == "optimal" ? r.ErrorFrom(Objective).ToString("0e+0", null) : "")} " +
            $"| {r.Iterations} | {Timing.Milliseconds(r.Seconds)}";

        /// <summary>The Kennington references have only ten digits.</summary>
        public bool Accepts(PeerResult result) =>
            result.Status == Status && (Status != "optimal" || result.ErrorFrom(Objective) <= (Set == "kennington" ? 1e-7 : 1e-8));
    }
}
