using System.Buffers;
using NwDroEngine.Lp;
using NwDroEngine.Lp.Simd;
using NwDroEngine.Weighting;

namespace NwDroEngine.Problems.Screening;

/// <summary>How a search ended, and the best allocation that it found with its value at risk and nominal cost.</summary>
internal sealed record LongOnlyResult(
    SolveStatus Status, string Reason, double[] Allocation, double ValueAtRisk, double NominalCost, int Iterations)
{
    public const string Optimal = "The decision is optimal.";
}

/// <summary>
/// Solves the long-only, fully invested portfolio by exact screening. Most samples are plainly in or out of the tail, and most
/// assets plainly at zero or at the largest share. Each round solves for the doubtful ones alone, and only until the bounds
/// on the whole problem show that the guess about the rest is what holds it back.
/// </summary>
internal sealed unsafe class LongOnlyPortfolio
{
    // Sets that only grow must end, so members may close in the first two rounds alone. The limit guards against ties.
    private const int ClosingRounds = 2, MostRounds = 50;

    // The bounds are taken each time that the solver's own error falls by this factor, or by the second where a pass over
    // the data costs more than an iteration. A round ends once they are this many times further apart than that error explains.
    private const double Stage = 0.2, LongStage = 0.01, Unexplained = 3;

    // With this many effective samples in the tail, a rough solve on a share of them repays its cost as a first guess.
    private const double PilotTail = 400, PilotShare = 0.125, PilotTolerance = 0.01;

    private readonly Game game;
    private readonly Budget budget;
    private readonly WorkingSet samples, assets;
    private readonly double* stress, allocation;
    private readonly double tolerance, shift, scale;
    private readonly bool hasPilot;
    private LongOnlyResult best;
    private double upper = double.PositiveInfinity, lower = double.NegativeInfinity, gap;

    private LongOnlyPortfolio(Game game, double[]? guess, double tolerance, Arena arena, Budget budget)
    {
        (this.game, this.tolerance, this.budget, hasPilot) = (game, tolerance, budget, guess is not null);
        samples = new WorkingSet(game.Samples, arena);
        assets = new WorkingSet(game.Assets, arena);
        stress = arena.Zeros(game.Samples);
        allocation = arena.Uninitialized(game.Assets);
        best = new LongOnlyResult(default, "", new double[game.Assets], 0, 0, 0);
        for (int j = 0; j < game.Assets; j++)
        {
            allocation[j] = guess?[j] ?? 1.0 / game.Assets;
        }

        double cost = Propose();
        game.StressTail(Stress);
        gap = cost - Bound();

        // Shares sum to 1, so a common shift of all returns changes no choice. It matters for gross returns near 1.
        shift = -game.ValueAtRisk;
        scale = game.LossSpread + gap;
    }

    private Span<double> Allocation => new(allocation, game.Assets);

    private Span<double> Stress => new(stress, game.Samples);

    private bool IsGuessViolated => assets.IsViolated(game.AssetScores) || samples.IsViolated(game.SampleScores);

    private double Target => Stakes.ClosedGap(tolerance, upper, scale, best.ValueAtRisk);

    /// <summary>Minimises CVaR − meanWeight·mean + maxNormPrice·max z.</summary>
    public static LongOnlyResult Solve(WeightedSample sample, Stakes stakes, double tolerance, Budget budget)
    {
        double[]? guess = stakes.Tail * sample.Count > PilotTail && stakes.Tail * sample.EffectiveSize > PilotTail
            ? Pilot(sample, stakes, budget)
            : null;
        using var arena = new Arena();
        fixed (double* returns = sample.Points, weights = sample.Weights)
        {
            var game = new Game(new Panel(returns, sample.Dimension, sample.Count, sample.Dimension), weights, stakes, arena);
            var search = new LongOnlyPortfolio(game, guess, tolerance, arena, budget);
            SolveStatus status = search.Run();
            string reason = status == SolveStatus.Optimal ? LongOnlyResult.Optimal : budget.Explain(status);
            return search.best with { Status = status, Reason = reason, Iterations = budget.Iterations };
        }
    }

    /// <summary>A rough allocation from a resample.</summary>
    private static double[]? Pilot(WeightedSample sample, Stakes stakes, Budget budget)
    {
        int count = (int)(PilotShare * sample.EffectiveSize);
        double[] points = ArrayPool<double>.Shared.Rent(count * sample.Dimension);
        LongOnlyResult rough = Solve(Resampling.Systematic(sample, count, points), stakes, PilotTolerance, budget);
        ArrayPool<double>.Shared.Return(points);
        return rough.Status == SolveStatus.Optimal ? rough.Allocation : null;
    }

    private SolveStatus Run()
    {
        for (int round = 0; !(upper - lower <= Target); round++)
        {
            if (!double.IsFinite(gap) || round == MostRounds)
            {
                return SolveStatus.NumericalFailure;
            }

            assets.Revise(game.AssetScores, OpenAssets(round), mayClose: round < ClosingRounds);
            samples.Revise(game.SampleScores, OpenSamples(round), mayClose: round < ClosingRounds);
            SolveStatus? end = Round(isWarm: true);
            if ((end == SolveStatus.NumericalFailure ? Round(isWarm: false) : end) is { } stop)
            {
                return stop;
            }
        }

        return SolveStatus.Optimal;
    }

    /// <summary>Up to 32 assets cost little to keep open; of more, the nearest fifth or so to the level are enough.</summary>
    private int OpenAssets(int round) => (int)Math.Max(32, game.Assets * (round == 0 ? 0.3 : 0.2));

    /// <summary>
    /// Equal shares are a poor guess, so twice the tail starts open. After that an allocation fitted to T tail samples is off by
    /// about √(assets/T), which carries some √(assets·T) samples across the value at risk. A pilot saw an eighth of
    /// the samples, and is off by √8 times as much.
    /// </summary>
    private int OpenSamples(int round)
    {
        double tail = Math.Min(game.Tail, 1 - game.Tail) * game.Samples, doubtful = Math.Sqrt(tail * assets.OpenCount);
        double open = round > 0 ? 2.5 * doubtful : hasPilot ? 8 * doubtful : 2 * Math.Min(tail, 25 * Math.Sqrt(tail));
        return (int)Math.Min(game.Samples, 20 + open);
    }

    /// <summary>Solves on the working sets in stages. Null when the bounds have met or the sets need revising.</summary>
    private SolveStatus? Round(bool isWarm)
    {
        using var arena = new Arena();
        var program = new ReducedProgram(game, samples, assets, shift, scale, arena, budget);
        if (isWarm)
        {
            program.Start(Allocation, Stress, gap);
        }
        else
        {
            program.Method.StartCold();
        }

        bool isWhole = samples.OpenCount == game.Samples && assets.OpenCount == game.Assets;
        double stage = game.Samples > 30 * samples.OpenCount ? LongStage : Stage;
        for (double error = gap; ;)
        {
            double aim = isWhole || error * stage * stage < Target ? Math.Min(0.5 * Target, 0.1 * error) : error * stage;
            SolveStatus status = program.Method.RunTo(aim / scale);
            error = program.Method.AbsoluteError * scale;
            program.ReadStress(Stress);
            double bound = Bound();
            program.ReadAllocation(Allocation);
            Clean(near: Math.Min(1e-5, 1e4 * error / scale));
            gap = Propose() - bound;
            if (upper - lower <= Target || (gap > Unexplained * error && IsGuessViolated))
            {
                return null;
            }

            if (status != SolveStatus.Optimal)
            {
                return status is SolveStatus.IterationLimit or SolveStatus.TimeLimit ? status : SolveStatus.NumericalFailure;
            }
        }
    }

    /// <summary>Prices the present stress.</summary>
    private double Bound()
    {
        double bound = game.LowerBound();
        lower = Math.Max(lower, bound);
        return bound;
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

    /// <summary>An interior point only nears its bounds. A share closer to one than its cost is to the level goes onto it.</summary>
    private void Clean(double near)
    {
        double nil = 1e-5 * near, top = Game.Largest(Allocation), sum = 0;
        for (int j = 0; j < game.Assets; j++)
        {
            double dearness = (game.Costs[j] - game.Level) / scale;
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
