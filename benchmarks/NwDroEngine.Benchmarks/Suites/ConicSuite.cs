using System.Globalization;
using NwDroEngine.Benchmarks.Peers;
using NwDroEngine.Lp;

namespace NwDroEngine.Benchmarks.Suites;

/// <summary>The CBLIB files, beside ECOS on the better of each program's primal and dual form. Both have one thread.</summary>
internal static class ConicSuite
{
    private static readonly SolverOptions OneThread = new() { Threads = 1 };

    [Suite("conic")]
    public static void Run()
    {
        if (!Ecos.IsInstalled)
        {
            Console.WriteLine(Ecos.Hint);
            return;
        }

        Case[] cases = [.. File.ReadLines(Machine.Shared("reference/conic.csv")).Skip(1).Select(Case.Parse)];
        LinearProgram[] warmUp = [.. cases.Select(c => c.Read()).Where(p => p.Matrix.Values.Length < 60_000)];
        for (int round = 0; round < 3; round++)
        {
            Timing.Warm(() => Array.ForEach(warmUp, program => program.Solve(OneThread)));
        }

        Console.WriteLine("Error is |objective − reference| / (1 + |reference|); times are ms.\n");
        Console.WriteLine("| File | Ours | Error | Iterations | Time | ECOS | Error | Iterations | Time | Form | Speed-up |");
        Console.WriteLine("|---|---|--:|--:|--:|---|--:|--:|--:|---|--:|");
        (Case Case, PeerResult Ours, PeerResult Theirs)[] rows = [.. cases.Select(Measure)];
        double[] speedUps =
            [.. rows.Where(row => row.Case.Accepts(row.Ours) && row.Case.Accepts(row.Theirs))
                .Select(row => row.Theirs.Seconds / row.Ours.Seconds)];
        Console.WriteLine(
            "\n| Files | Right: ours | ECOS | False optimal: ours | Both right | Speed-up: geometric mean | least | most |");
        Console.WriteLine("|--:|--:|--:|--:|--:|--:|--:|--:|");
        Console.WriteLine(
            $"| {rows.Length} | {rows.Count(row => row.Case.Accepts(row.Ours))} | {rows.Count(row => row.Case.Accepts(row.Theirs))} " +
            $"| {rows.Count(row => row.Ours.Status == "optimal" && !row.Case.Accepts(row.Ours))} | {speedUps.Length} " +
            $"| {PeerResult.GeometricMean(speedUps):F2} | {speedUps.Min():F2} | {speedUps.Max():F2} |");
    }

    private static (Case, PeerResult, PeerResult) Measure(Case c)
    {
        LinearProgram program = c.Read();
        Ecos[] forms = Ecos.BothForms(program);
        PeerResult[] results = PeerResult.Race(() => PeerResult.Of(program, OneThread), forms[0].Solve, forms[1].Solve);
        int best = Enumerable.Range(1, 2).MinBy(k => (!c.Accepts(results[k]), results[k].Seconds));
        string Cells(PeerResult r) =>
            $"{r.Status} | {r.ErrorFrom(c.Objective):0e+0} | {r.Iterations} | {Timing.Milliseconds(r.Seconds)}";
        string speedUp = c.Accepts(results[0]) && c.Accepts(results[best]) ? $"{results[best].Seconds / results[0].Seconds:F1}" : "";
        Console.WriteLine(
            $"| {c.File.Split('.')[0]} | {Cells(results[0])} | {Cells(results[best])} | {forms[best - 1].FormName} | {speedUp} |");
        return (c, results[0], results[best]);
    }

    private sealed record Case(string File, double Objective, double Tolerance)
    {
        public static Case Parse(string line)
        {
            string[] cells = line.Split(',');
            return new Case(
                cells[0], double.Parse(cells[1], CultureInfo.InvariantCulture), double.Parse(cells[2], CultureInfo.InvariantCulture));
        }

        public LinearProgram Read() => LpFile.Read(Machine.Shared("data/conic/" + File));

        public bool Accepts(PeerResult result) => result.Status == "optimal" && result.ErrorFrom(Objective) <= Tolerance;
    }
}
