using NwDroEngine.Benchmarks.Peers;
using NwDroEngine.Lp;

namespace NwDroEngine.Benchmarks.Suites;

/// <summary>
/// Random LPs with huge numbers and mixed scales, beside HiGHS's simplex. Where the two give the same answer it stands, and
/// otherwise exact arithmetic decides.
/// </summary>
internal static class StressLpSuite
{
    private const int Programs = 20_000;

    // Two optima agree within this share of 1 + |objective|.
    private const double Tolerance = 1e-6;

    private static readonly SolverOptions OneThread = new() { Threads = 1 };

    private enum Verdict
    {
        Right,
        NoAnswer,
        False,
    }

    [Suite("stress-lp")]
    public static void Run()
    {
        if (!Glpk.IsInstalled())
        {
            Console.WriteLine("This suite needs glpsol: install the Debian package glpk-utils.");
            return;
        }

        Row[] rows = [.. Enumerable.Range(0, Programs).Select(Judge)];
        Console.WriteLine($"HiGHS {Highs.Version}. glpsol --exact settled {rows.Count(row => row.WasSettled)} disagreements.\n");
        Console.WriteLine(
            "| Programs | Count | Ours: right | no answer | false | HiGHS: right | no answer | false | Ours, of HiGHS's right |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|--:|");
        foreach (IGrouping<string, Row> status in rows.GroupBy(row => row.Truth).OrderBy(group => group.Key, StringComparer.Ordinal))
        {
            Print(status.Key, [.. status]);
        }

        foreach (StressProgram.Hazard hazard in Enum.GetValues<StressProgram.Hazard>())
        {
            Print($"with {hazard}", [.. rows.Where(row => row.Hazards.HasFlag(hazard))]);
        }

        Print("all", rows);
        IEnumerable<int> missed = rows.Where(row => row.Ours != Verdict.Right).Select(row => row.Seed);
        Console.WriteLine($"\nSeeds that we did not get right: [{string.Join(", ", missed)}].");
    }

    private static Row Judge(int seed)
    {
        var program = new StressProgram(seed);
        PeerResult ours = PeerResult.Of(program.Scaled, OneThread),
            theirs = Highs.SimplexAtAnyScale(program.Scaled, presolve: true, timeLimit: 2);
        bool agree = Compare(ours, theirs) == Verdict.Right;
        PeerResult truth = agree ? theirs : Glpk.Exact(program.Plain);
        truth = agree ? truth : truth with { Objective = truth.Objective * program.ObjectiveScale };
        return new Row(seed, program.Hazards, truth.Status, Compare(ours, truth), Compare(theirs, truth), !agree);
    }

    private static Verdict Compare(PeerResult result, PeerResult truth) =>
        result.Status is not ("optimal" or "infeasible" or "unbounded") ? Verdict.NoAnswer
        : result.Status != truth.Status ? Verdict.False
        : truth.Status != "optimal" || result.ErrorFrom(truth.Objective) <= Tolerance ? Verdict.Right
        : Verdict.False;

    private static void Print(string name, Row[] rows)
    {
        string Counts(Func<Row, Verdict> verdict) =>
            string.Join(" | ", Enum.GetValues<Verdict>().Select(each => $"{rows.Count(row => verdict(row) == each):N0}"));
        double share = rows.Where(row => row.Theirs == Verdict.Right).Average(row => row.Ours == Verdict.Right ? 100.0 : 0);
        Console.WriteLine($"| {name} | {rows.Length:N0} | {Counts(row => row.Ours)} | {Counts(row => row.Theirs)} | {share:F2}% |");
    }

    private sealed record Row(int Seed, StressProgram.Hazard Hazards, string Truth, Verdict Ours, Verdict Theirs, bool WasSettled);
}
