namespace NwDroEngine.Tuning;

/// <summary>A decision made without one row, and how it fared on that row. The costs are NaN if there was no decision.</summary>
/// <param name="Realized">Its cost on the held-out row.</param>
/// <param name="Nominal">The cost that the forecast promised.</param>
/// <param name="Spread">The standard deviation of its cost under the forecast.</param>
/// <param name="EffectiveSize">That of the forecast.</param>
internal readonly record struct Trial(double Realized, double Nominal, double Spread, double EffectiveSize);

/// <summary>Judges a choice by the problem's own decisions, solving once for each held-out row.</summary>
internal sealed class Trials(RobustProblem problem, Validation validation, FitOptions options)
{
    private readonly Lp.SolverOptions _solver = options.Solver with { Threads = 1, OnIteration = null };

    public Validation Validation => validation;

    /// <summary>The standard deviation of a solution's cost under a sample.</summary>
    public static double Spread(RobustProblem problem, RobustSolution solution, WeightedSample sample)
    {
        ReadOnlySpan<double> weights = sample.Weights, points = sample.Points;
        double variance = 0, unit = Math.Abs(solution.NominalCost) > 0 ? Math.Abs(solution.NominalCost) : 1;
        for (int i = 0, d = sample.Dimension; i < weights.Length; i++)
        {
            double deviation =
                weights[i] > 1e-12 ? (problem.CostAt(solution, points.Slice(i * d, d)) - solution.NominalCost) / unit : 0;
            variance += weights[i] * deviation * deviation;
        }

        return unit * Math.Sqrt(variance);
    }

    /// <summary>The realised costs, with the radius a factor over the root of the effective size.</summary>
    public Losses Judge(Kernel kernel, Shift shift, double radiusFactor = 0) => new(
        Array.ConvertAll(Run(kernel, shift, radiusFactor, withSpread: false), trial => trial.Realized), validation.IsTimeOrdered);

    /// <summary>One trial for each held-out row, at radius 0.</summary>
    public Trial[] Run(Kernel kernel, Shift shift) => Run(kernel, shift, 0, withSpread: true);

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

    private Trial[] Run(Kernel kernel, Shift shift, double radiusFactor, bool withSpread)
    {
        var trials = new Trial[validation.Count];
        validation.ForEachFold(k =>
        {
            Fold fold = validation.Folds[k];
            var forecaster =
                new Forecaster(problem, fold.Training, kernel, fold.RegressionFor(shift, validation.Cancellation), widen: true);
            var scratch = new Scratch();
            (RobustSolution Solution, double Spread) made = default;
            for (int row = 0; row < fold.Places.Length; row++)
            {
                made = row > 0 && forecaster.IsBlind
                    ? made
                    : Decide(forecaster.Given(fold.Queries[row], scratch).Sample, radiusFactor, withSpread);
                double realized = double.IsNaN(made.Spread) ? double.NaN : problem.CostAt(made.Solution, fold.HeldOut.Outcome(row));
                trials[fold.Places[row]] =
                    new Trial(realized, made.Solution.NominalCost, made.Spread, made.Solution.EffectiveSamples);
            }
        });
        return trials;
    }

    private (RobustSolution Solution, double Spread) Decide(WeightedSample sample, double radiusFactor, bool withSpread)
    {
        sample = problem is Newsvendor ? sample : Trimmed(sample);
        WassersteinBall ball =
            radiusFactor > 0 ? options.Ball(radiusFactor / Math.Sqrt(sample.EffectiveSize)) : new WassersteinBall(0);
        RobustSolution solution = problem.Solve(sample, ball, _solver, validation.Cancellation);
        bool decided = solution.Decision.Count > 0 && double.IsFinite(solution.NominalCost);
        return (solution, !decided ? double.NaN : withSpread ? Spread(problem, solution, sample) : 0);
    }
}
