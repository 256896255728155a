using NwDroEngine.Lp;

namespace NwDroEngine.Tests;

/// <summary>Random ingredients of robust problems, with the ties and zeros that real data have.</summary>
internal static class Draw
{
    public const double Infinity = double.PositiveInfinity;

    public static GroundNorm[] Norms { get; } = [GroundNorm.L1, GroundNorm.L2, GroundNorm.LInfinity];

    public static T OneOf<T>(this Random random, params T[] choices) => choices[random.Next(choices.Length)];

    /// <summary>A number in a range: half the time a multiple of a half, so that ties are common.</summary>
    public static double Coarse(this Random random, double lower, double upper)
    {
        double value = lower + (upper - lower) * random.NextDouble();
        return random.Next(2) == 0 ? Math.Clamp(Math.Round(2 * value) / 2, lower, upper) : value;
    }

    public static double[] Coarse(this Random random, int count, double lower, double upper) =>
        [.. Enumerable.Range(0, count).Select(_ => random.Coarse(lower, upper))];

    public static double[] Masses(this Random random, int count) => random.Next(3) == 0
        ? [.. Enumerable.Repeat(1.0, count)]
        : [1, .. Enumerable.Range(1, count - 1)
            .Select(_ => random.OneOf(0, 1e-300, 1e-9, 1, random.NextDouble(), random.NextDouble()))];

    public static WassersteinBall Ball(this Random random, params double[] orders) =>
        new(random.OneOf(0, 0.01, 0.3, 0.5, 1, 2.5, 40), random.OneOf(orders), random.OneOf(GroundNorm.L1, GroundNorm.LInfinity));

    public static WeightedSample Sample(double[] points, double[] weights)
    {
        var rows = new double[weights.Length, points.Length / weights.Length];
        Buffer.BlockCopy(points, 0, rows, 0, sizeof(double) * points.Length);
        return new WeightedSample(rows, weights);
    }

    public static WeightedSample Scaled(this WeightedSample sample, double factor, double shift = 0) =>
        Sample([.. sample.Points.ToArray().Select(value => factor * value + shift)], sample.Weights.ToArray());

    public static double Expect(this WeightedSample sample, Func<double[], double> cost) =>
        Enumerable.Range(0, sample.Count).Sum(i => sample.Weights[i] * cost(sample.Point(i).ToArray()));

    public static T Optimal<T>(this T solution)
        where T : RobustSolution
    {
        Assert.True(solution.Status == SolveStatus.Optimal, $"{solution.Status}: {solution.Reason}");
        return solution;
    }

    public static double Optimum(this LinearProgram program)
    {
        LpResult result = program.Solve();
        Assert.True(result.Status == SolveStatus.Optimal, $"{result.Status}: {result.Reason}");
        return result.Objective;
    }

    public static double Length(IEnumerable<double> offset, GroundNorm norm) => norm switch
    {
        GroundNorm.L1 => offset.Sum(Math.Abs),
        GroundNorm.L2 => Math.Sqrt(offset.Sum(entry => entry * entry)),
        _ => offset.Max(Math.Abs),
    };

    /// <summary>Asserts that the atoms are the sample's own mass, carried no farther than the ball allows.</summary>
    public static void AssertInBall(WorstCaseDistribution worst, WeightedSample sample, WassersteinBall ball)
    {
        int[] atoms = [.. Enumerable.Range(0, worst.Atoms.Count)];
        for (int i = 0; i < sample.Count; i++)
        {
            Close.To(sample.Weights[i], atoms.Where(a => worst.Origins[a] == i).Sum(a => worst.Atoms.Weights[a]), 1e-14);
        }

        double Moved(int a) =>
            Length(worst.Atoms.Point(a).ToArray().Zip(sample.Point(worst.Origins[a]).ToArray(), (x, y) => x - y), ball.Norm);
        double distance = double.IsInfinity(ball.Order)
            ? atoms.Max(Moved)
            : Math.Pow(atoms.Sum(a => worst.Atoms.Weights[a] * Math.Pow(Moved(a), ball.Order)), 1 / ball.Order);
        Assert.InRange(distance, 0, ball.Radius * (1 + 1e-9));
    }

    /// <summary>The least value of a convex function on an interval, by ternary search.</summary>
    public static double Least(Func<double, double> function, double lower, double upper)
    {
        for (int step = 0; step < 70; step++)
        {
            double third = (upper - lower) / 3;
            (lower, upper) = function(lower + third) <= function(upper - third) ? (lower, upper - third) : (lower + third, upper);
        }

        return function((lower + upper) / 2);
    }
}
