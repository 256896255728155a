using NwDroEngine.Benchmarks.Peers;
using NwDroEngine.Lp;

namespace NwDroEngine.Benchmarks.Suites;

/// <summary>
/// Random robust problems with wild values, beside HiGHS on their textbook programs. Where the two differ in status or cost, GLPK's
/// exact simplex says who is right.
/// </summary>
internal static class StressRobustSuite
{
    private const int Problems = 5_000;

    [Suite("stress-robust")]
    public static void Run()
    {
        if (!Glpk.IsInstalled())
        {
            Console.WriteLine("This suite needs glpsol: install the Debian package glpk-utils.");
            return;
        }

        Outcome[] outcomes = [.. Enumerable.Range(0, Problems).Select(Compare)];
        Console.WriteLine(
            "| Problems | Count | We solve | Our false statuses | HiGHS solves | Of those, we solve | HiGHS's false statuses |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|");
        foreach ((string kind, Outcome[] own) in outcomes.GroupBy(each => each.Kind).OrderBy(kind => kind.Key)
            .Select(kind => (kind.Key, kind.ToArray())).Append(("All", outcomes)))
        {
            Console.WriteLine(
                $"| {kind} | {own.Length:N0} | {own.Count(each => each.Ours == true):N0} | {own.Count(each => each.Ours == false)} " +
                $"| {own.Count(each => each.Theirs == true):N0} | {own.Count(each => each is { Ours: true, Theirs: true }):N0} " +
                $"| {own.Count(each => each.Theirs == false)} |");
        }
    }

    private static Outcome Compare(int seed)
    {
        var model = new StressModel(seed);
        RobustSolution solution = model.Problem.Solve(model.Sample, model.Ball);
        var ours = new PeerResult(solution.Status.ToString().ToLowerInvariant(), solution.WorstCaseCost * model.TotalWeight, 0, 0);
        LinearProgram program = model.Textbook();
        PeerResult theirs = TrySimplex(program);

        // The tame numbers make costs of about a hundred, so this is the tolerance of 1e-8 for tame and wild costs alike.
        bool Agree(PeerResult a, PeerResult b) => a.Status == b.Status &&
            (a.Status != "optimal" ||
                Math.Abs(a.Objective - b.Objective) <= (1e-6 * model.TotalWeight) + (1e-8 * Math.Abs(b.Objective)));
        static bool Claims(PeerResult result) => result.Status is "optimal" or "infeasible" or "unbounded";

        PeerResult truth = Claims(ours) && Agree(ours, theirs) ? theirs : Glpk.Exact(program);
        var outcome = new Outcome(model.Kind, Claims(ours) ? Agree(ours, truth) : null, Claims(theirs) ? Agree(theirs, truth) : null);
        if (outcome.Ours != true)
        {
            Console.Error.WriteLine(
                $"Seed {seed}, {model.Kind}: we end {ours.Status} at {ours.Objective}, " +
                $"HiGHS {theirs.Status}; it is {truth.Status} at {truth.Objective}.");
        }

        return outcome;
    }

    // HiGHS refuses a matrix with an entry of 1e30 or more.
    private static PeerResult TrySimplex(LinearProgram program)
    {
        try
        {
            return Highs.SimplexAtAnyScale(program, presolve: true, timeLimit: 2);
        }
        catch (InvalidOperationException)
        {
            return new PeerResult("refused", double.NaN, 0, 0);
        }
    }

    /// <summary>Whether each solver's claim is right, or null if it makes none.</summary>
    private sealed record Outcome(string Kind, bool? Ours, bool? Theirs);
}
