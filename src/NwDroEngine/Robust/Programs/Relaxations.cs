using NwDroEngine.Certification;
using NwDroEngine.Lp;
using NwDroEngine.Weighting;

namespace NwDroEngine.Robust;

/// <summary>How a program ended, if it could be built, and if it has a point, its duals as a transport plan.</summary>
internal sealed record Proposal(LpResult? Result, Multipliers? Multipliers)
{
    public SolveStatus Status => Result?.Status ?? SolveStatus.NumericalFailure;
}

/// <summary>
/// Solves the program of a model in standard units through relaxations, by <see cref="ConstraintGeneration"/> and
/// <see cref="ColumnGeneration"/>. Each leaves the adversary fewer moves than it has. The sets grow until the transport plan of the
/// relaxation costs as much as the true worst case of its decision.
/// </summary>
/// <param name="model">The model.</param>
/// <param name="ball">The ball, in the same units.</param>
/// <param name="budget">The limits of the whole solve.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class Relaxations(CostModel model, WassersteinBall ball, Budget budget, CancellationToken cancellation)
{
    // Multipliers for up to this many moves are quicker than a second round.
    private const int FewMultipliers = 200;

    // From this many moves, a rough solve on a share of the samples repays its cost as a first guess.
    private const int PilotMoves = 1500, LeastPilot = 100;
    private const double PilotShare = 0.125, PilotTolerance = 1e-4;

    // A program that stalled within this error still shows which moves are missing.
    private const double Usable = 1e-5;

    /// <summary>At order 2, the tail of a portfolio goes some 4.5 radii.</summary>
    public const double UsualRadii = 6;

    /// <summary>
    /// At order 2 every sample moves, by its slope over twice the price, and few get near a face. Faces are left out beyond this many
    /// radii, and the solve starts again with twice the distance if a sample turns out to go farther.
    /// </summary>
    public required double Radii { get; set; }

    /// <summary>Whether a long sample may be solved from a guess, with most moves unlisted.</summary>
    public bool Screens { get; init; } = true;

    /// <summary>Solves until the plan misses the worst case by at most a tolerance. Each program aims a digit further.</summary>
    public Proposal Solve(WeightedSample sample, double tolerance) => Solve(sample, tolerance, out _);

    // Only the decisions' own constraints can make a program infeasible, and every one of these programs has them all.
    private static bool IsFinal(LpResult result) =>
        result.Status is SolveStatus.Infeasible or SolveStatus.IterationLimit or SolveStatus.TimeLimit;

    private static double ErrorOf(LpResult result) => Math.Max(result.Gap, Math.Max(result.PrimalResidual, result.DualResidual));

    private static bool IsUsable(LpResult result) =>
        result.Status == SolveStatus.Optimal || (result.Status == SolveStatus.Inaccurate && ErrorOf(result) <= Usable);

    private Proposal Solve(WeightedSample sample, double tolerance, out ColumnGeneration columns)
    {
        (Proposal? pilot, ColumnGeneration? pilotColumns) = (null, null);
        double moves =
            (double)sample.Weights.ToArray().Count(weight => weight > 0) * model.SeparateMaxima(ball).Sum(each => each.Pieces.Length);
        if (Screens && moves >= PilotMoves && sample.Count > 2 * LeastPilot)
        {
            WeightedSample share = Resampling.Systematic(sample, Math.Max(LeastPilot, (int)(PilotShare * sample.Count)));
            pilot = Solve(share, PilotTolerance, out pilotColumns);
        }

        while (true)
        {
            (bool[] needs, double[] deficits) = new Reformulation(model, sample, ball, isNamed: false, Radii).Survey();
            var rows = new ConstraintGeneration(deficits);
            columns = new ColumnGeneration(needs, sample);
            if (needs.Count(true) <= FewMultipliers)
            {
                columns.GenerateAll();
            }

            if (pilot is not null && (pilot.Result is null || IsFinal(pilot.Result)))
            {
                return pilot;
            }

            if (pilot?.Result is { } rough && IsUsable(rough))
            {
                Guess(rough, pilotColumns!, sample, rows, columns);
            }

            if (Generate(sample, tolerance, rows, columns) is { } proposal)
            {
                return proposal;
            }
        }
    }

    // Null if a face was left out that a piece reaches.
    private Proposal? Generate(WeightedSample sample, double tolerance, ConstraintGeneration rows, ColumnGeneration columns)
    {
        (Proposal? best, double leastMiss) = (null, double.PositiveInfinity);
        while (true)
        {
            Proposal proposal = SolveOnce(sample, tolerance / 10, rows, columns);
            if (proposal.Result is not { } result)
            {
                return best ?? proposal;
            }

            bool isWhole = rows.IsWhole && !columns.RestrictsAny;
            if (ball is { Order: 2, Radius: > 0 } && proposal.Multipliers is not null && Farthest(proposal.Multipliers) is var radii &&
                radii > Radii)
            {
                Radii = 2 * radii;
                return null;
            }

            if (IsFinal(result) || (isWhole && !rows.ExcludesAny && best is null))
            {
                return proposal;
            }

            if (!IsUsable(result))
            {
                if (!rows.IsWhole)
                {
                    rows.Widen();
                }
                else if (!isWhole)
                {
                    columns.GenerateAll();
                }
                else if (result.Status != SolveStatus.Unbounded || !rows.AdmitNearest())
                {
                    return proposal.Multipliers is null && result.Status != SolveStatus.Unbounded ? best ?? proposal : proposal;
                }

                continue;
            }

            double[] decision = [.. result.Values.Take(model.Decisions.Length)];
            var moves = new Moves(model, decision, sample, ball, cancellation);
            var adversary = new Adversary(moves, null, cancellation);
            double miss = adversary.Premium - PlanCertificate.Premium(model, decision, sample, ball, proposal.Multipliers!);
            (best, leastMiss) = miss < leastMiss || best is null ? (proposal, miss) : (best, leastMiss);
            double error = Math.Max(tolerance, 3 * ErrorOf(result));
            if (miss <= error * (1 + Math.Abs(result.Objective)))
            {
                return proposal;
            }

            if (!Revise(moves, adversary.BudgetPrice, miss, rows, columns))
            {
                return best!;
            }
        }
    }

    // The most radii that any mass of a plan goes, but for the solver's rounding.
    private double Farthest(Multipliers plan) => plan.Displacements
        .Select((displacement, move) =>
            displacement is null ? 0 : WassersteinBall.Length(displacement, ball.Norm) / (Math.Max(0, plan.Masses[move]) + 1e-9))
        .Max() / ball.Radius;

    private Proposal SolveOnce(WeightedSample sample, double tolerance, ConstraintGeneration rows, ColumnGeneration columns)
    {
        var reformulation = new Reformulation(model, sample, ball, isNamed: false, Radii);
        if (reformulation.Build(rows, columns, cancellation) is not { } program)
        {
            return new Proposal(null, null);
        }

        columns.Charge(program.Matrix.Values.Length);
        LpResult result = program.Solve(budget.Remaining with { Tolerance = tolerance }, cancellation);
        bool hasPoint = result.Status is SolveStatus.Optimal or SolveStatus.Inaccurate;
        return new Proposal(result, hasPoint ? reformulation.Read(result.Duals, rows, columns) : null);
    }

    private void Guess(
        LpResult pilot, ColumnGeneration pilotColumns, WeightedSample sample, ConstraintGeneration rows, ColumnGeneration columns)
    {
        double[] decision = Polish.Decisions(model, pilot, Polish.Bold, null);
        var moves = new Moves(model, [.. pilot.Values.Take(decision.Length)], sample, ball, cancellation);
        double price = new Adversary(moves, null, cancellation).BudgetPrice;
        int free = model.Decisions.Where((each, j) => each.Bounds.Lower < decision[j] && decision[j] < each.Bounds.Upper).Count();
        rows.Narrow(moves, moves.Scores(price), free);
        columns.Grow(moves, price, rows);

        // A cut depends on the decision and the price far more than on the sample, so the pilot's are made again on all of it.
        foreach ((double[] cutAt, double cutPrice) in columns.CutCount > 0 ? pilotColumns.CutPoints : [])
        {
            moves = moves.Decision == cutAt ? moves : new Moves(model, cutAt, sample, ball, cancellation);
            columns.AddCut(moves, cutPrice, rows);
        }
    }

    // Grows the sets that are to blame for what the plan misses. False if they cannot grow.
    private static bool Revise(Moves moves, double price, double miss, ConstraintGeneration rows, ColumnGeneration columns)
    {
        double[] scores = moves.Scores(price);
        if (rows.AdmitViolated(moves, scores))
        {
            return true;
        }

        if (rows.IsWhole && !columns.RestrictsAny)
        {
            return rows.AdmitNearest();
        }

        (double missed, int movers) = rows.Missed(moves, scores);
        bool lists = !rows.IsWhole && (missed > 0.5 * miss || !columns.RestrictsAny || (movers > 0 && rows.HasRoomFor(movers)));
        if (lists)
        {
            rows.Grow(moves, scores, movers);
        }

        // A move that has just been listed is in no cut yet.
        bool generates = missed < 0.9 * miss
            ? columns.Grow(moves, price, rows)
            : columns.CutCount > 0 && columns.AddCuts(moves, price, rows);
        if (!lists && !generates)
        {
            columns.GenerateAll();
        }

        return true;
    }
}
