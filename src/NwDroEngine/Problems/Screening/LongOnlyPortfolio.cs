using NwDroEngine.Lp;
using NwDroEngine.Lp.Simd;

namespace NwDroEngine.Problems.Screening;

/// <summary>The best allocation found, its value at risk and nominal cost, and how the search ended.</summary>
internal readonly record struct LongOnlyResult(SolveStatus Status, string Reason, double[] Allocation, double ValueAtRisk, double NominalCost, int Iterations);

/// <summary>
/// Solves the long-only, fully invested portfolio by exact screening. Most samples are plainly in or out of the tail, and most
/// assets plainly at zero or at the largest share. Each round solves for the doubtful ones alone, and only until the bounds
/// on the whole problem show that the guess about the rest is what holds it back.
/// </summary>
internal sealed unsafe class LongOnlyPortfolio
{
    private static readonly double S0 = Tune.Get("s0", 2), S1 = Tune.Get("s1", 4), S2 = Tune.Get("s2", 3), A0 = Tune.Get("a0", 0.3), A1 = Tune.Get("a1", 0.2), AMin = Tune.Get("amin", 32), SMin = Tune.Get("smin", 20), Stage = Tune.Get("stage", 0.2), Leave = Tune.Get("leave", 3), Closing = Tune.Get("closing", 2);
    private static readonly bool Debug = Tune.Get("debug", 0) > 0;

    private readonly Game game;
    private readonly Budget budget;
    private readonly WorkingSet samples, assets;
    private readonly double* stress, allocation;
    private readonly double shift, scale;
    private LongOnlyResult best;
    private double upper = double.PositiveInfinity, lower = double.NegativeInfinity, level, gap;

    private LongOnlyPortfolio(Game game, Arena arena, Budget budget)
    {
        (this.game, this.budget) = (game, budget);
        (samples, assets) = (new WorkingSet(game.Samples, arena), new WorkingSet(game.Assets, arena));
        stress = arena.Zeros(game.Samples);
        allocation = arena.Uninitialized(game.Assets);
        best = new LongOnlyResult { Allocation = new double[game.Assets] };
        Allocation.Fill(1.0 / game.Assets);
        double cost = Propose();
        StressTail();
        gap = cost - Bound();

        // Shares sum to 1, so a common shift of all returns changes no choice. It matters for gross returns near 1.
        shift = -game.ValueAtRisk;
        scale = game.LossSpread + gap;
    }

    private Span<double> Allocation => new(allocation, game.Assets);

    private Span<double> Stress => new(stress, game.Samples);

    /// <summary>The gap that counts as closed: relative to the cost, and never finer than the data's rounding.</summary>
    private double Target => (budget.Options.Tolerance * 0.25 * (Math.Abs(upper) + Math.Min(scale, 1))) + (1e-14 * (scale + Math.Abs(shift)));

    /// <summary>Minimises CVaR − meanWeight·mean + maxNormPrice·max z.</summary>
    public static LongOnlyResult Solve(
        WeightedSample sample, double tail, double meanWeight, double maxNormPrice, SolverOptions options, CancellationToken cancellation, bool screen = true)
    {
        var budget = new Budget(options, cancellation);
        using var arena = new Arena();
        fixed (double* returns = sample.Points)
        {
            var search = new LongOnlyPortfolio(new Game(sample, returns, tail, meanWeight, maxNormPrice, arena), arena, budget);
            SolveStatus status = search.Run(screen);
            string reason = status == SolveStatus.Optimal ? "The decision is optimal." : budget.Explain(status);
            return search.best with { Status = status, Reason = reason, Iterations = budget.Iterations };
        }
    }

    private SolveStatus Run(bool screen)
    {
        for (int round = 0; !(upper - lower <= Target); round++)
        {
            if (!double.IsFinite(gap) || round == 50)
            {
                return SolveStatus.NumericalFailure;
            }

            double tail = game.Tail * game.Samples;
            int openAssets = !screen ? game.Assets : (int)Math.Max(AMin, game.Assets * (round == 0 ? A0 : A1));
            assets.Revise(game.Costs, level, -1, [], 0, openAssets, round < Closing);
            double openSamples = !screen ? game.Samples : SMin + (round == 0 ? S0 * Math.Min(tail, 8 * Math.Sqrt(tail * 10)) : S1 * Math.Sqrt(tail * assets.OpenCount / S2));
            samples.Revise(game.Losses, game.ValueAtRisk, 1, game.Weights, Negligible, (int)Math.Min(openSamples, game.Samples), round < Closing);
            if (Round() is { } stop)
            {
                return stop;
            }
        }

        return SolveStatus.Optimal;
    }

    /// <summary>Solves on the working sets in stages. Null when the bounds have met or the sets need revising.</summary>
    private SolveStatus? Round()
    {
        using var arena = new Arena();
        var program = new ReducedProgram(game, samples, assets, shift, scale, arena, budget);
        program.Start(Allocation, Stress, level, gap);
        bool isWhole = samples.OpenCount == game.Samples && assets.OpenCount == game.Assets;
        for (double aim = gap; ;)
        {
            aim = isWhole || aim * Stage * Stage < Target ? Math.Min(0.5 * Target, 0.1 * aim) : aim * Stage;
            SolveStatus status = program.Method.RunTo(aim / scale);
            program.ReadStress(Stress);
            double bound = Bound();
            program.ReadAllocation(Allocation);
            aim = program.Method.AbsoluteError * scale;
            Clean(Math.Min(1e-5, 1e4 * aim / scale));
            gap = Propose() - bound;
            if (Debug)
            {
                Console.WriteLine($"  {samples.OpenCount}x{assets.OpenCount} it {budget.Iterations} {status} own {aim:E1} gap {gap:E1} up {game.NominalCost + (game.MaxNormPrice * Game.Largest(Allocation)):E5} low {bound:E5}");
            }

            if (upper - lower <= Target || (gap > Leave * aim && IsViolated()))
            {
                return null;
            }

            if (status != SolveStatus.Optimal)
            {
                return status is SolveStatus.IterationLimit or SolveStatus.TimeLimit ? status : SolveStatus.NumericalFailure;
            }
        }
    }

    private double Negligible => 1e-15 * game.Tail / game.Samples;

    private bool IsViolated() =>
        assets.IsViolated(game.Costs, level, -1, [], 0) || samples.IsViolated(game.Losses, game.ValueAtRisk, 1, game.Weights, Negligible);

    /// <summary>The best reply to the last allocation: full stress above the value at risk, and the rest shared at it.</summary>
    private void StressTail()
    {
        ReadOnlySpan<double> losses = game.Losses, weights = game.Weights;
        double above = 0, at = 0, threshold = game.ValueAtRisk;
        for (int i = 0; i < losses.Length; i++)
        {
            above += losses[i] > threshold ? weights[i] : 0;
            at += losses[i] == threshold ? weights[i] : 0;
        }

        double* costs = game.ResetCosts(game.MeanCosts);
        for (int i = 0; i < losses.Length; i++)
        {
            if (losses[i] >= threshold)
            {
                stress[i] = weights[i] / game.Tail * (losses[i] > threshold ? 1 : Math.Max(0, game.Tail - above) / at);
                game.Stress(i, stress[i], costs);
            }
        }
    }

    /// <summary>Raises the lower bound with the game's present costs.</summary>
    private double Bound()
    {
        level = game.LowerBound();
        lower = Math.Max(lower, level);
        return level;
    }

    /// <summary>Prices the present allocation, and keeps it if it is the best.</summary>
    private double Propose()
    {
        double cost = game.UpperBound(Allocation);
        if (cost <= upper || !double.IsFinite(upper))
        {
            upper = cost;
            Allocation.CopyTo(best.Allocation);
            best = best with { ValueAtRisk = game.ValueAtRisk, NominalCost = game.NominalCost };
        }

        return cost;
    }

    /// <summary>An interior point only nears its bounds. A share closer to one than its price is to the level goes onto it.</summary>
    private void Clean(double near)
    {
        double nil = 1e-5 * near;
        double top = Game.Largest(Allocation), sum = 0;
        for (int j = 0; j < game.Assets; j++)
        {
            double dearness = (game.Costs[j] - level) / scale;
            sum += allocation[j] = allocation[j] < Math.Clamp(dearness, nil, near) ? 0
                : top - allocation[j] < Math.Clamp(-dearness, nil, near) ? top
                : allocation[j];
        }

        foreach (ref double share in Allocation)
        {
            share /= sum;
        }
    }
}
