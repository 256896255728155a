using NwDroEngine.Benchmarks.Peers;
using NwDroEngine.Lp;

namespace NwDroEngine.Benchmarks.Suites;

/// <summary>One order from 500 samples beside HiGHS, on the paper's program and on our more compact one.</summary>
internal static class NewsvendorSuite
{
    private const double Underage = 10, Overage = 1, Radius = 0.5;

    [Suite("newsvendor")]
    public static void Run()
    {
        History history = Demand(500);
        double cost = 0;
        Timing.Warm(() => cost = Decide(history));
        Console.WriteLine("| Program given to HiGHS | Ours, ms | HiGHS at its best, ms | Speed-up |\n|---|--:|--:|--:|");
        LinearProgram compact = new Newsvendor(Underage, Overage).ToLinearProgram(Weigh(history), new WassersteinBall(Radius));
        foreach ((string name, LinearProgram program) in new[] { ("The paper's", Paper(Weigh(history))),
            ("One row per sample", compact) })
        {
            double[] times = Timing.Race(
                2,
                5,
                () => Timing.Once(() => Decide(history)),
                () => Highs.Simplex(program, presolve: false).SecondsIfEqual(cost),
                () => Highs.Simplex(program, presolve: true).SecondsIfEqual(cost),
                () => Highs.InteriorPoint(program, timeLimit: 10).Seconds);
            double peer = times[1..].Min();
            Console.WriteLine($"| {name} | {Timing.Milliseconds(times[0])} | {Timing.Milliseconds(peer)} | {peer / times[0]:F0} |");
        }
    }

    /// <summary>Demand that follows the temperature and the weekend.</summary>
    public static History Demand(int days)
    {
        var random = new Random(1);
        (double[,] covariates, double[] demand) = (new double[days, 2], new double[days]);
        for (int i = 0; i < days; i++)
        {
            (covariates[i, 0], covariates[i, 1]) = (20 + (2 * random.NextNormal()), random.Next(7) < 2 ? 1 : 0);
            demand[i] = 80 + covariates[i, 0] + (20 * covariates[i, 1]) + (4 * random.NextNormal());
        }

        return new History(covariates, demand);
    }

    /// <summary>Weighs the history, builds the model and solves it.</summary>
    public static double Decide(History history) =>
        new Newsvendor(Underage, Overage).Solve(Weigh(history), new WassersteinBall(Radius)).WorstCaseCost;

    private static WeightedSample Weigh(History history) => history.Given([21.5, 1], Kernel.Gaussian(0.8));

    /// <summary>Two pieces for each sample, each with its own multiplier γ for the support y ≥ 0.</summary>
    private static LinearProgram Paper(WeightedSample sample)
    {
        var model = new LpModel();
        Variable order = model.AddVariable("z", 0), lambda = model.AddVariable("lambda", 0);
        LinearExpression cost = Radius * lambda;
        for (int i = 0; i < sample.Count; i++)
        {
            double y = sample.Point(i)[0];
            Variable s = model.AddVariable($"s{i}", double.NegativeInfinity);
            cost += sample.Weights[i] * s;
            foreach (double slope in new[] { Underage, -Overage })
            {
                Variable gamma = model.AddVariable($"gamma{i}_{slope}", 0);
                model.AddConstraint($"piece{i}_{slope}", (slope * (y - order)) + (y * gamma) <= s);
                model.AddConstraint($"above{i}_{slope}", gamma + slope <= lambda);
                model.AddConstraint($"below{i}_{slope}", gamma + slope >= -lambda);
            }
        }

        model.Minimize(cost);
        return model.Build();
    }
}
