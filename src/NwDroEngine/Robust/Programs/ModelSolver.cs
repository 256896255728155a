using NwDroEngine.Certification;
using NwDroEngine.Lp;

namespace NwDroEngine.Robust;

/// <summary>
/// Solves a model through its conic program, which only proposes: the status and the costs come from the <see cref="Certificate"/> and
/// the exact worst case, in the caller's units. While the bounds do not meet it refines iteratively, solving again around the best
/// decision so far, in that decision's own scale and without the pieces that are far below the cost there.
/// </summary>
/// <param name="model">The model, in the caller's units.</param>
/// <param name="blank">A solution with no decision.</param>
/// <param name="options">The limits of the whole solve, which may take several programs.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class ModelSolver(CostModel model, RobustSolution blank, SolverOptions options, CancellationToken cancellation)
{
    // For each round, how many spreads from its median an outcome is winsorised to. The first round's centre is a guess, so it must not
    // meet a wild value; the later ones exclude those that cannot bind.
    private static readonly double[] OutcomeLimits =
        [1e4, 1e9, double.PositiveInfinity, double.PositiveInfinity, 1e6, double.PositiveInfinity];

    // One round cuts the cost's unit by at most this, which is about what it can see.
    private const double FinestRefinement = 1e-7, LeastShareOfSize = 1e-4;

    private readonly Budget _budget = new(options, cancellation);

    /// <inheritdoc cref="Relaxations.Screens"/>
    public bool Screens { get; init; } = true;

    /// <summary>
    /// A problem's own last step on a decision. Its second argument says whether values within rounding may be snapped.
    /// </summary>
    public Func<double[], bool, double[]> Clean { get; init; } = (decision, _) => decision;

    /// <summary>Gives the solution, with its exact costs, of a decision of the model.</summary>
    public required Func<double[], Adversary, RobustSolution> Price { get; init; }

    public RobustSolution Solve(WeightedSample sample, WassersteinBall ball)
    {
        Reformulation.RequireConic(ball);
        double[] centre = Array.ConvertAll(model.Decisions, variable => variable.Bounds.Clamp(0));
        (Candidate? best, double unit, bool widens) = (null, double.NaN, false);
        for (int round = 0; round < OutcomeLimits.Length && best?.Verdict.IsOptimal != true; round++)
        {
            var standard = new Standardisation(model, sample, ball, OutcomeLimits[round]);
            unit = round == 0 ? standard.GuessCostUnit(centre) : unit;
            ScaledModel scaled = standard.Around(centre, unit, widens);
            var relaxations = new Relaxations(scaled.Model, standard.Ball, _budget, cancellation)
            {
                Screens = Screens,
                Radii = round < 2 ? Relaxations.UsualRadii : double.PositiveInfinity,
            };
            Proposal proposal = relaxations.Solve(standard.Sample, options.Tolerance / (round == 0 ? 10 : 100));
            if (proposal.Multipliers is not null)
            {
                Candidate found = Judge(proposal, scaled, sample, standard.Ball.Radius > 0 ? ball : new WassersteinBall(0));
                best = best is null || found.IsBetterThan(best) ? found : best;
                (centre, unit) = (found.Decision, NextUnit(found.Verdict, standard.Variation(found.Decision), unit));
            }
            else if (Conclusion(proposal, scaled, isFeasible: best is { Verdict.Violation: null }, standard.IsWinsorised) is { } end)
            {
                return best is null || end.Status is SolveStatus.Unbounded or SolveStatus.Infeasible
                    ? end
                    : Solution(best) with { Status = end.Status, Reason = end.Reason };
            }
            else if (proposal.Status == SolveStatus.Infeasible && !widens)
            {
                widens = true;
            }
            else if (proposal.Status != SolveStatus.Unbounded)
            {
                // The solver stalled, so the unit was far out: try it smaller, then larger, and farther each time.
                unit *= Math.Pow(1e3, round % 2 == 0 ? -round - 1 : round + 1);
            }
        }

        return best is null
            ? blank with { Status = SolveStatus.NumericalFailure, Reason = "The solver stalled. The model may be badly scaled." }
            : Solution(best);
    }

    // The size against which the certificate measures the gap, unless the cost varies far less than that.
    private double NextUnit(Verdict verdict, double variation, double unit)
    {
        double size = verdict.Allowance / options.Tolerance;
        double next = Math.Max(
            Math.Min(size, Math.Max(variation, LeastShareOfSize * size)),
            FinestRefinement * Math.Min(unit, verdict.Gap / options.Tolerance));
        return double.IsNormal(next) ? next : unit;
    }

    private RobustSolution Solution(Candidate candidate) => candidate.Verdict.ApplyTo(Price(candidate.Decision, candidate.WorstCase));

    // Exact bounds and exact zeros are worth having only while the certificate holds with them.
    private Candidate Judge(Proposal proposal, ScaledModel scaled, WeightedSample sample, WassersteinBall ball)
    {
        Candidate? best = null;
        Multipliers[] plans =
            [scaled.InCallersUnits(proposal.Multipliers!, 0), scaled.InCallersUnits(proposal.Multipliers!, options.Tolerance)];
        foreach (double reach in (ReadOnlySpan<double>)[Polish.Bold, Polish.Gentle, 0])
        {
            double[] decision =
                Clean(scaled.InCallersUnits(Polish.Decisions(scaled.Model, proposal.Result!, reach, scaled.Zeros)), reach > 0);
            if (best?.Decision.SequenceEqual(decision) == true)
            {
                continue;
            }

            var worstCase = new Adversary(new Moves(model, decision, sample, ball, cancellation), null, cancellation);
            foreach (Multipliers plan in plans)
            {
                Verdict verdict = PlanCertificate.Judge(model, decision, sample, ball, worstCase.Premium, plan, options.Tolerance);
                var candidate = new Candidate(decision, worstCase, verdict);
                best = best is null || candidate.IsBetterThan(best) ? candidate : best;
                if (best.Verdict.IsOptimal)
                {
                    return best;
                }
            }
        }

        return best!;
    }

    // What a program with no point proves, or null if another round may do better. The multipliers can always be chosen, so only the
    // decisions' own constraints can make it infeasible.
    private RobustSolution? Conclusion(Proposal proposal, ScaledModel scaled, bool isFeasible, bool isWinsorised)
    {
        if (proposal.Result is not { Status: not (SolveStatus.Infeasible or SolveStatus.NumericalFailure) } result)
        {
            const double Never = double.PositiveInfinity;
            return !isFeasible && Diagnosis.Conflict(model, scaled.Scale, cancellation) is { } conflict
                ? blank with { Status = SolveStatus.Infeasible, Reason = conflict, WorstCaseCost = Never, LowerBound = Never }
                : null;
        }

        return result.Status != SolveStatus.Unbounded ? blank with { Status = result.Status, Reason = result.Reason }
            : isWinsorised ? null
            : blank with
            {
                Status = result.Status,
                Reason = Diagnosis.Runaway(model.Decisions, result.Ray),
                WorstCaseCost = double.NegativeInfinity,
            };
    }

    private sealed record Candidate(double[] Decision, Adversary WorstCase, Verdict Verdict)
    {
        // A feasible decision comes first, then a small gap, then a low cost.
        private (bool, bool, double, double) Rank =>
            (!Verdict.IsOptimal, Verdict.Violation is not null, Verdict.Gap, WorstCase.WorstCaseCost);

        public bool IsBetterThan(Candidate other) => Rank.CompareTo(other.Rank) < 0;
    }
}
