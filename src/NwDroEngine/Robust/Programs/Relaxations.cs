using System.Diagnostics;
using NwDroEngine.Lp;
using NwDroEngine.Weighting;

namespace NwDroEngine.Robust;

/// <summary>
/// Solves the linear program of a model in standard units through smaller ones. Each leaves the adversary fewer moves
/// (<see cref="ListedSet"/>) and fewer places to go (<see cref="MobileSet"/>), so its optimum is a lower bound. The true worst case
/// of its decision is an upper bound, and the sets grow until the two meet.
/// </summary>
/// <param name="model">The model.</param>
/// <param name="ball">The ball, in the same units.</param>
/// <param name="options">The limits of the whole solve.</param>
/// <param name="start">The timestamp at which the solve began.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class Relaxations(
    CostModel model, WassersteinBall ball, SolverOptions options, long start, CancellationToken cancellation)
{
    // Multipliers for up to this many moves are quicker than a second round.
    private const int AlwaysMobile = 200;

    // From this many moves, a rough solve on a share of the samples repays its cost as a first guess.
    private const int PilotMoves = 1500, LeastPilot = 100;
    private const double PilotShare = 0.125, PilotTolerance = 1e-4;

    /// <summary>Whether a long sample may be solved from a guess, with most moves unlisted.</summary>
    public bool Screens { get; init; } = true;

    /// <summary>Whether a result is optimal at the tolerance asked for, if not at the finer one aimed at.</summary>
    public static bool IsSolved(LpResult result, double tolerance) => result.Status == SolveStatus.Optimal ||
        (result.Status == SolveStatus.Inaccurate &&
            Math.Max(result.Gap, Math.Max(result.PrimalResidual, result.DualResidual)) <= tolerance);

    public LpResult Solve(WeightedSample sample) => Solve(sample, options.Tolerance, out _);

    private LpResult Solve(WeightedSample sample, double tolerance, out MobileSet mobile)
    {
        bool[] needs = new Reformulation(model, sample, ball, isNamed: false).MovesWithMultipliers();
        var listed = new ListedSet(needs.Length);
        mobile = new MobileSet(needs, sample);
        if (needs.Count(true) <= AlwaysMobile)
        {
            mobile.FreeAll();
        }

        if (Screens && needs.Length >= PilotMoves && sample.Count > 2 * LeastPilot)
        {
            WeightedSample share = Resampling.Systematic(sample, Math.Max(LeastPilot, (int)(PilotShare * sample.Count)));
            LpResult pilot = Solve(share, PilotTolerance, out MobileSet toured);
            if (IsFinal(pilot))
            {
                return pilot;
            }

            if (IsSolved(pilot, PilotTolerance))
            {
                Guess(pilot, toured, sample, listed, mobile);
            }
        }

        while (true)
        {
            LinearProgram program = new Reformulation(model, sample, ball, isNamed: false).Build(listed, mobile, cancellation);
            mobile.Charge(program.Matrix.Values.Length);

            // The unit may be several times the answer, so aim a digit further than is asked for.
            TimeSpan? left = options.TimeLimit - Stopwatch.GetElapsedTime(start);
            left = left < TimeSpan.Zero ? TimeSpan.Zero : left;
            LpResult result = program.Solve(options with { Tolerance = tolerance / 10, TimeLimit = left }, cancellation);
            if (IsFinal(result) || (listed.IsWhole && !mobile.HoldsAny))
            {
                return result;
            }

            if (IsSolved(result, tolerance))
            {
                if (!Revise(result, sample, tolerance, listed, mobile))
                {
                    return result;
                }
            }
            else if (listed.IsWhole)
            {
                mobile.FreeAll();
            }
            else
            {
                listed.Widen();
            }
        }
    }

    // Only the decisions' own constraints can make a program infeasible, and every one of these programs has them all.
    private static bool IsFinal(LpResult result) =>
        result.Status is SolveStatus.Infeasible or SolveStatus.IterationLimit or SolveStatus.TimeLimit;

    private void Guess(LpResult pilot, MobileSet toured, WeightedSample sample, ListedSet listed, MobileSet mobile)
    {
        double[] decision = Polish.Decisions(model, pilot, Polish.Bold);
        var moves = new Moves(model, [.. pilot.Values.Take(decision.Length)], sample, ball, cancellation);
        double price = new Adversary(moves, null, cancellation).BudgetPrice;
        int free = model.Decisions.Where((each, j) => each.Bounds.Lower < decision[j] && decision[j] < each.Bounds.Upper).Count();
        listed.Narrow(moves, moves.Scores(price), free);
        mobile.Grow(moves, price, listed);

        // Which way a move goes turns on the decision and the price more than on the sample, so the pilot's tours are needed too.
        foreach ((double[] visited, double toll) in mobile.TourCount > 0 ? toured.Occasions : [])
        {
            moves = moves.Decision == visited ? moves : new Moves(model, visited, sample, ball, cancellation);
            mobile.AddTour(moves, toll, listed);
        }
    }

    // Grows the sets that are to blame for the gap between the bounds. False if there is no gap.
    private bool Revise(LpResult result, WeightedSample sample, double tolerance, ListedSet listed, MobileSet mobile)
    {
        var moves = new Moves(model, [.. result.Values.Take(model.Decisions.Length)], sample, ball, cancellation);
        var adversary = new Adversary(moves, null, cancellation);
        double gap = adversary.WorstCaseCost - result.Objective;
        if (gap <= tolerance * (1 + Math.Abs(result.Objective)))
        {
            return false;
        }

        double[] scores = moves.Scores(adversary.BudgetPrice);
        (double missed, int movers) = listed.Missed(moves, scores);
        bool lists = !listed.IsWhole && (missed > 0.5 * gap || !mobile.HoldsAny || (movers > 0 && listed.HasRoomFor(movers)));
        if (lists)
        {
            listed.Grow(moves, scores, movers);
        }

        // A move that has just been listed has no stops yet.
        bool frees = missed < 0.9 * gap
            ? mobile.Grow(moves, adversary.BudgetPrice, listed)
            : mobile.TourCount > 0 && mobile.AddTours(moves, adversary.BudgetPrice, listed);
        if (!lists && !frees)
        {
            mobile.FreeAll();
        }

        return true;
    }
}
