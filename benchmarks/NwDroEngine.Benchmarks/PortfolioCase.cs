using NwDroEngine.Lp;

namespace NwDroEngine.Benchmarks;

/// <summary>The limits on a generated portfolio.</summary>
internal enum Limits
{
    LongOnly,

    /// <summary>Each share at most 3/d, five sectors of at most 0.25, equal holdings and a trading cost of 0.001.</summary>
    Mandate,

    /// <summary>The mandate with a turnover limit of 0.2.</summary>
    Turnover,

    /// <summary>The mandate with shares from −3/d and a gross exposure of 1.6.</summary>
    LongShort,
}

/// <summary>One portfolio decision on the generated market: as we make it, and as the programs that a peer is given.</summary>
internal sealed class PortfolioCase
{
    public const double Tail = 0.05, MeanWeight = 1;

    private static readonly SolverOptions OneThread = new() { Threads = 1 };

    private readonly History history;
    private readonly Kernel kernel = Kernel.Gaussian(2);
    private readonly Limits limits;
    private readonly WassersteinBall ball;

    public PortfolioCase(
        int samples, int assets, double radius = 0.002, int seed = 1, Limits limits = Limits.LongOnly, GroundNorm norm = GroundNorm.L1)
    {
        (double[,] covariates, double[,] returns) = Market.Generate(samples, assets, seed);
        (history, this.limits, ball) = (new History(covariates, returns), limits, new WassersteinBall(radius, 1, norm));
        Problem = limits == Limits.LongOnly ? new Portfolio(Tail, MeanWeight) : Mandated(assets, limits);
    }

    public static (int Samples, int Assets)[] Sizes => [(60, 10), (60, 30), (1_000, 50), (10_000, 100), (100_000, 30), (2_500, 500)];

    public Portfolio Problem { get; }

    public static Portfolio Mandated(int d, Limits limits) => new(Tail, MeanWeight)
    {
        Bounds = new Interval(limits == Limits.LongShort ? -3.0 / d : 0, 3.0 / d),
        Groups = [.. Enumerable.Range(0, d).GroupBy(j => j % 5)
            .Select(sector => new AssetGroup($"sector {sector.Key}", sector, new Interval(double.NegativeInfinity, 0.25)))],
        Holdings = [.. Enumerable.Repeat(1.0 / d, d)],
        TradingCost = 0.001,
        TurnoverLimit = limits == Limits.Turnover ? 0.2 : double.PositiveInfinity,
        Gross = limits == Limits.LongShort ? 1.6 : double.PositiveInfinity,
    };

    /// <summary>A long-only decision to time, in a form that an earlier build can run too.</summary>
    public static Func<double> LongOnly(int samples, int assets, int seed) => new PortfolioCase(samples, assets, seed: seed).Decide;

    /// <summary>Weighs the history, builds the model and solves it.</summary>
    public double Decide()
    {
        PortfolioSolution solution = Problem.Solve(Weigh(), ball, OneThread);
        return solution.Status == SolveStatus.Optimal ? solution.WorstCaseCost : throw new InvalidOperationException(solution.Reason);
    }

    /// <summary>One row for each sample.</summary>
    public LinearProgram Primal() => Problem.ToLinearProgram(Weigh(), ball);

    /// <summary>
    /// HiGHS's fastest form. Its columns are the tail masses 0 ≤ qᵢ ≤ wᵢ/η and a multiplier for each limit and each absolute value.
    /// It has a dense row for each asset, Σq = 1, a row for the radius, and under a turnover or gross limit a short row for each asset.
    /// </summary>
    public LinearProgram Dual()
    {
        const double None = double.PositiveInfinity;
        WeightedSample sample = Weigh();
        int d = sample.Dimension;
        bool shorts = limits == Limits.LongShort;
        var lp = new Lp.Modeling.ProgramBuilder { Sense = ObjectiveSense.Maximize };
        for (int j = 0; j < d; j++)
        {
            double mean = Enumerable.Range(0, sample.Count).Sum(i => sample.Weights[i] * sample.Point(i)[j]);
            lp.AddRow(null, shorts ? -MeanWeight * mean : -None, -MeanWeight * mean);
        }

        (int mass, int norm) = (lp.AddRow(null, 1, 1), lp.AddRow(null, -None, ball.Radius * (MeanWeight + (1 / Tail))));
        void Column(double cost, double lower, double upper, params IEnumerable<(int Row, double Value)> entries)
        {
            int column = lp.AddVariable(null, lower, upper);
            lp.Costs[column] = cost;
            entries.ToList().ForEach(entry => lp.Add(entry.Row, column, entry.Value));
        }

        for (int i = 0; i < sample.Count; i++)
        {
            Column(0, 0, sample.Weights[i] / Tail, sample.Point(i).ToArray().Select((y, j) => (j, y)).Append((mass, 1)));
        }

        Column(1, -None, None, Enumerable.Range(0, d).Select(j => (j, 1.0)));
        Problem.Groups.ToList().ForEach(group => Column(-group.Limits.Upper, 0, None, group.Assets.Select(j => (j, -1.0))));
        int[] shortRows = [.. Enumerable.Range(0, limits >= Limits.Turnover ? d : 0).Select(_ => lp.AddRow(null, -None, 0))];
        if (shortRows.Length > 0)
        {
            Column(shorts ? -Problem.Gross : -Problem.TurnoverLimit, 0, None, shortRows.Select(row => (row, -1.0)));
        }

        for (int j = 0; j < d; j++)
        {
            foreach (int sign in shorts ? new[] { 1, -1 } : [1])
            {
                Column(0, 0, None, (j, -sign), (norm, 1));
                if (limits != Limits.LongOnly)
                {
                    Column(-Problem.Bounds.Upper, 0, None, (j, -sign));
                }
            }

            if (limits != Limits.LongOnly)
            {
                Column(-Problem.Holdings![j], -Problem.TradingCost, Problem.TradingCost, (j, -1));
            }

            foreach (int sign in shortRows.Length > 0 ? new[] { 1, -1 } : [])
            {
                Column(shorts ? 0 : -sign * Problem.Holdings![j], 0, None, (j, -sign), (shortRows[j], 1));
            }
        }

        return lp.Build();
    }

    private WeightedSample Weigh() => history.Given([0.01, -0.01, 0.005], kernel);
}
