using NwDroEngine.Lp;

namespace NwDroEngine.Benchmarks;

/// <summary>One portfolio decision on the generated market: as we make it, and as the linear programs that a peer is given.</summary>
internal sealed class PortfolioCase
{
    private const double Tail = 0.05, MeanWeight = 1, None = double.PositiveInfinity;

    private static readonly SolverOptions OneThread = new() { Threads = 1 };

    private readonly History history;
    private readonly Kernel kernel;
    private readonly double radius;

    public PortfolioCase(int samples, int assets, double radius = 0.002, bool isWeighted = true, int seed = 1)
    {
        (double[,] covariates, double[,] returns) = Market.Generate(samples, assets, seed);
        (history, kernel, this.radius) = (new History(covariates, returns), isWeighted ? Kernel.Gaussian(2) : Kernel.Uniform, radius);
    }

    public static (int Samples, int Assets)[] Sizes => [(60, 10), (60, 30), (1_000, 50), (10_000, 100), (100_000, 30), (2_500, 500)];

    /// <summary>Weighs the history, builds the model and solves it.</summary>
    public double Decide()
    {
        PortfolioSolution solution = new Portfolio(Tail, MeanWeight).Solve(Weigh(), new WassersteinBall(radius), OneThread);
        return solution.Status == SolveStatus.Optimal ? solution.WorstCaseCost : throw new InvalidOperationException(solution.Reason);
    }

    /// <summary>One row for each sample.</summary>
    public LinearProgram Primal() => new Portfolio(Tail, MeanWeight).ToLinearProgram(Weigh(), new WassersteinBall(radius));

    /// <summary>
    /// HiGHS's fastest form, with d + 2 rows: maximise π over 0 ≤ qᵢ ≤ wᵢ/η and r ≥ 0, subject to Σq = 1, Σr ≤ ε(γ + 1/η) and,
    /// for each asset, Σ qᵢyᵢⱼ − rⱼ + π ≤ −γ·Σ wᵢyᵢⱼ.
    /// </summary>
    public LinearProgram Dual()
    {
        WeightedSample sample = Weigh();
        int n = sample.Count, d = sample.Dimension, pi = n + d;
        double[,] a = new double[d + 2, pi + 1];
        double[] rowUpper = [.. new double[d], 1, radius * (MeanWeight + (1 / Tail))], upper = [.. Enumerable.Repeat(None, pi + 1)];
        for (int i = 0; i < n; i++)
        {
            (a[d, i], upper[i]) = (1, sample.Weights[i] / Tail);
            for (int j = 0; j < d; j++)
            {
                a[j, i] = sample.Point(i)[j];
                rowUpper[j] -= MeanWeight * sample.Weights[i] * a[j, i];
                (a[j, n + j], a[d + 1, n + j], a[j, pi]) = (-1, 1, 1);
            }
        }

        return new LinearProgram(
            SparseMatrix.FromDense(a), [.. new double[pi], 1], [.. Enumerable.Repeat(-None, d), 1, -None], rowUpper,
                [.. new double[pi], -None], upper)
        {
            Sense = ObjectiveSense.Maximize,
        };
    }

    private WeightedSample Weigh() => history.Given([0.01, -0.01, 0.005], kernel);
}
