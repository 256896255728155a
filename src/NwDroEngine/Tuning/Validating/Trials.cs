using NwDroEngine.Forecasting;

namespace NwDroEngine.Tuning;

/// <summary>A decision made without one row, and how it fared on that row. The realised cost is NaN if there was no decision.</summary>
/// <param name="Realized">Its cost on the held-out row.</param>
/// <param name="Nominal">The cost that the forecast promised.</param>
/// <param name="Spread">That of its cost under the forecast.</param>
/// <param name="EffectiveSize">That of the forecast.</param>
internal readonly record struct Trial(double Realized, double Nominal, CostSpread Spread, double EffectiveSize);

/// <summary>How much a decision's cost varies under a sample.</summary>
/// <param name="Standard">Its standard deviation.</param>
/// <param name="Absolute">Its mean absolute deviation.</param>
internal readonly record struct CostSpread(double Standard, double Absolute)
{
    public static CostSpread Of(RobustProblem problem, RobustSolution solution, WeightedSample sample)
    {
        ReadOnlySpan<double> weights = sample.Weights, points = sample.Points;
        double variance = 0, absolute = 0, unit = Math.Abs(solution.NominalCost) > 0 ? Math.Abs(solution.NominalCost) : 1;
        for (int i = 0, d = sample.Dimension; i < weights.Length; i++)
        {
            if (weights[i] > 1e-12)
            {
                double deviation = (problem.CostAt(solution, points.Slice(i * d, d)) - solution.NominalCost) / unit;
                (variance, absolute) = (variance + weights[i] * deviation * deviation, absolute + weights[i] * Math.Abs(deviation));
            }
        }

        return new CostSpread(unit * Math.Sqrt(variance), unit * absolute);
    }
}

/// <summary>Scores a choice by the problem's own decisions, solving once for each held-out row.</summary>
/// <remarks>Warm starts pass along the rows of a fold, which one thread walks in order, so the threads change no result.</remarks>
internal sealed class Trials(RobustProblem problem, Validation validation, FitOptions options)
{
    private readonly Lp.SolverOptions _solver = options.Solver with { Threads = 1, OnIteration = null };
    private readonly Dictionary<Choice, Trial[]> _done = [];

    public Validation Validation => validation;

    /// <summary>The realised costs at radius 0.</summary>
    public Losses LossesOf(Choice choice) => AsLosses(Run(choice));

    /// <summary>The realised costs for each of some radii, each a factor over the root of the effective size.</summary>
    public Losses[] Sweep(Choice choice, double[] factors) => Array.ConvertAll(Run(choice, factors), AsLosses);

    /// <summary>One trial for each held-out row, at radius 0.</summary>
    public Trial[] Run(Choice choice)
    {
        Choice key = choice with { Score = null };
        return _done.TryGetValue(key, out Trial[]? known) ? known : _done[key] = Run(choice, [0])[0];
    }

    /// <summary>
    /// Leaves out rows that together hold under a thousandth of the weight. Under a narrow kernel that is most of a program.
    /// </summary>
    private static WeightedSample Trimmed(WeightedSample sample)
    {
        int[] rows = [.. Enumerable.Range(0, sample.Count).Where(row => sample.Weights[row] * sample.Count > 1e-3)];
        double[] weights = History.Gather(sample.Weights, 1, rows);
        Weighting.Sums.Normalise(weights);
        return WeightedSample.Wrap(History.Gather(sample.Points, sample.Dimension, rows), 0, sample.Dimension, weights);
    }

    private static bool HasDecision(RobustSolution solution) => solution.Decision.Count > 0 && double.IsFinite(solution.NominalCost);

    private Losses AsLosses(Trial[] trials) => new(Array.ConvertAll(trials, trial => trial.Realized), validation.IsTimeOrdered);

    private Trial[][] Run(Choice choice, double[] factors)
    {
        Trial[][] trials =
            Array.ConvertAll(factors, _ => Enumerable.Repeat(new Trial(double.NaN, 0, default, 0), validation.Count).ToArray());
        validation.ForEachFold(k =>
        {
            if (!validation.Monitor.IsSpent())
            {
                Run(choice.Fit(validation.Folds[k], validation.Monitor), validation.Folds[k], factors, trials);
            }
        });
        validation.Monitor.Approach(1, 0.1);
        return trials;
    }

    private void Run(ConditionalModel model, Fold fold, double[] factors, Trial[][] trials)
    {
        var scratch = new Scratch();
        var solutions = new RobustSolution[factors.Length];
        WeightedSample sample = null!;
        CostSpread spread = default;
        for (int row = 0; row < fold.Places.Length && !validation.Monitor.IsSpent(); row++)
        {
            if (row == 0 || !model.IsBlind)
            {
                sample = Forecaster.Complete(problem, model, fold.Queries[row], null, scratch).Sample;
                sample = problem.Pinball is null ? Trimmed(sample) : sample;
                for (int f = 0; f < factors.Length; f++)
                {
                    // The nearest solution to hand is that of the last radius, or else that of the last row.
                    WassersteinBall ball =
                        factors[f] > 0 ? options.Ball(factors[f] / Math.Sqrt(sample.EffectiveSize)) : new WassersteinBall(0);
                    RobustSolution? neighbour = solutions[Math.Max(f - 1, 0)] is { } near && HasDecision(near) ? near : null;
                    solutions[f] = problem.SolveNear(neighbour, sample, ball, _solver, validation.Monitor.Cancellation);
                }

                spread = factors.Length == 1 && HasDecision(solutions[0]) ? CostSpread.Of(problem, solutions[0], sample) : default;
            }

            for (int f = 0; f < factors.Length; f++)
            {
                double realized = HasDecision(solutions[f]) ? Realized(solutions[f], sample, fold.HeldOut, row) : double.NaN;
                trials[f][fold.Places[row]] = new Trial(realized, solutions[f].NominalCost, spread, solutions[f].EffectiveSamples);
            }
        }
    }

    /// <summary>The cost on a held-out row. If that row is censored, the forecast's mean cost above it stands in.</summary>
    private double Realized(RobustSolution solution, WeightedSample sample, History heldOut, int row)
    {
        double sum = 0, mass = 0;
        for (int i = 0, count = heldOut.IsCensored(row) ? sample.Count : 0; i < count; i++)
        {
            if (sample.Weights[i] > 0 && sample.Points[i] > heldOut.Outcomes[row])
            {
                (sum, mass) = (sum + sample.Weights[i] * problem.CostAt(solution, sample.Point(i)), mass + sample.Weights[i]);
            }
        }

        return mass > 0 ? sum / mass : problem.CostAt(solution, heldOut.Outcome(row));
    }
}
