using NwDroEngine.Lp;

namespace NwDroEngine.Benchmarks;

/// <summary>
/// A small random robust problem with a wild value in it: a custom model, items under a capacity, or a portfolio. It is kept as whole
/// numbers, and its textbook linear program has one datum in each entry, so that an exact solver reads the very same problem.
/// </summary>
internal sealed class StressModel
{
    private const double None = double.PositiveInfinity;

    private readonly Random random;
    private readonly List<Interval> bounds = [];
    private readonly List<(double[] Terms, Interval Limits)> rows = [];

    // A piece is [y, 1]ᵀ·B·[z, 1], and a maximum uses only its own outcomes.
    private readonly List<(int[] Outcomes, List<double[,]> Pieces)> maxima = [];
    private readonly double[,] points;
    private readonly double[] weights;
    private readonly int d;
    private Interval support = Interval.All;

    public StressModel(int seed)
    {
        random = new Random(seed);
        (int n, d) = (random.Next(3, 13), random.Next(1, 4));
        (points, weights) = (new double[n, d], [.. Enumerable.Range(0, n).Select(_ => (double)random.Next(1, 6))]);
        for (int k = 0; k < n * d; k++)
        {
            points[k / d, k % d] = random.Next(-9, 10);
        }

        Ball = new WassersteinBall(Pick(0, 1, 1, 4), Pick(1, 1, None), Pick(GroundNorm.L1, GroundNorm.LInfinity));
        Kind = Pick("Custom model", "Custom model", "Items", "Portfolio");
        Problem = Kind == "Items" ? Items() : Kind == "Portfolio" ? Allocation() : Custom();
    }

    public string Kind { get; }

    public RobustProblem Problem { get; }

    public WassersteinBall Ball { get; private set; }

    public WeightedSample Sample => new(points, weights);

    /// <summary>The program's objective is the cost times this.</summary>
    public double TotalWeight => weights.Sum();

    /// <summary>The dual program of the paper, with every multiplier private.</summary>
    public LinearProgram Textbook()
    {
        var lp = new LpModel();
        int names = 0;
        Variable New(double lower = 0, double upper = None) => lp.AddVariable($"v{names++}", lower, upper);
        void Add(LinearRelation relation) => lp.AddConstraint($"r{names++}", relation);
        Variable Named(LinearExpression value)
        {
            Variable name = New(-None);
            Add((value - name).EqualTo(0));
            return name;
        }

        Variable[] z = [.. bounds.Select(each => New(each.Lower, each.Upper)), New(1, 1)];
        rows.ForEach(
            row => Add((LinearExpression.Sum(row.Terms.Zip(z, (a, x) => a * x)) - New(row.Limits.Lower, row.Limits.Upper)).EqualTo(0)));
        Variable price = New();
        LinearExpression objective = TotalWeight * Ball.Radius * price;
        foreach ((int[] outcomes, List<double[,]> pieces) in maxima)
        {
            Variable[][] slopes = [.. pieces.Select(piece =>
                outcomes.Append(d).Select(j => Named(LinearExpression.Sum(z.Select((x, v) => piece[j, v] * x)))).ToArray())];
            for (int i = 0; i < weights.Length; i++)
            {
                Variable cost = New(-None);
                objective += weights[i] * cost;
                foreach (Variable[] slope in slopes)
                {
                    Variable limit = Ball.Order == 1 ? price : New();
                    LinearExpression bound = slope[^1] + ((Ball.Order == 1 ? 0 : Ball.Radius) * limit), sizes = 0;
                    for (int k = 0; k < outcomes.Length; k++)
                    {
                        (bool hasUpper, bool hasLower) = (double.IsFinite(support.Upper), double.IsFinite(support.Lower));
                        (Variable up, Variable down) = (New(0, hasUpper ? None : 0), New(0, hasLower ? None : 0));
                        (Variable rest, Variable size) = (Named(slope[k] - up + down), Ball.Norm == GroundNorm.L1 ? limit : New());
                        bound += (points[i, outcomes[k]] * rest) +
                            ((hasUpper ? support.Upper : 0) * up) - ((hasLower ? support.Lower : 0) * down);
                        Array.ForEach([rest <= size, -rest <= size], Add);
                        sizes += Ball.Norm == GroundNorm.L1 ? (LinearExpression)0 : size;
                    }

                    Array.ForEach([sizes <= limit, bound <= cost], Add);
                }
            }
        }

        lp.Minimize(objective);
        return lp.Build();
    }

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private void SetWildCell(double value) => points[random.Next(weights.Length), random.Next(d)] = value;

    private double[,] NewPiece() => new double[d + 1, bounds.Count + 1];

    private RobustModel Custom()
    {
        int m = random.Next(1, 4), wild = random.Next(6);
        double far = wild == 0 ? Pick(1e6, 1e9, 1e12) : Pick(9, 9, None);
        bounds.AddRange(Enumerable.Range(0, m).Select(_ => new Interval(Pick(0, -5, -far), Pick(7, far))));
        rows.AddRange(Enumerable.Range(0, random.Next(3)).Select(_ =>
            (bounds.Select(_ => (double)random.Next(-3, 4)).ToArray(), new Interval(Pick(-None, -4, 3), Pick(6, 9, None)))));
        support = wild == 1 ? new Interval(-9, Pick(1e6, 1e9, 1e12)) : wild == 2
            ? Interval.All
            : Pick(Interval.All, new(-9, 9), new(-12, None));
        List<double[,]> pieces = [.. Enumerable.Range(0, random.Next(2, 4)).Select(_ => NewPiece())];
        for (int k = 0; k < pieces.Count * (d + 1) * (m + 1); k++)
        {
            pieces[k % pieces.Count][k / pieces.Count % (d + 1), k / pieces.Count / (d + 1)] = random.Next(3) == 0
                ? 0
                : random.Next(-5, 6);
        }

        if (wild == 2)
        {
            SetWildCell(Pick(999999, -999999, 1e9));
        }
        else if (wild > 2)
        {
            // An idle piece, or a penalty on the first decision that may or may not bind.
            pieces.Add((double[,])pieces[0].Clone());
            double size = wild == 3 ? Pick(1e9, 1e15, 1e20) : Pick(1e6, 1e9, 1e12);
            pieces[^1][d, 0] += wild == 3 ? 0 : size;
            pieces[^1][d, m] -= wild == 3 ? size : size * Pick(1, 4, 8);
        }

        maxima.Add(([.. Enumerable.Range(0, d)], pieces));
        var model = new ModelBuilder();
        Formula[] z = [.. bounds.Select((each, v) => model.AddDecision($"z{v}", each.Lower, each.Upper)), 1];
        Formula[] y = [.. Enumerable.Range(0, d).Select(j => model.AddOutcome($"y{j}", support.Lower, support.Upper)), 1];
        rows.ForEach(row => model.AddConstraint(Formula.Sum(row.Terms.Zip(z, (a, x) => a * x)), row.Limits.Lower, row.Limits.Upper));
        model.AddMaxOf(
            pieces.Select(piece => Formula.Sum(y.SelectMany((outcome, j) => z.Select((x, v) => piece[j, v] * x * outcome)))));
        return model.Build();
    }

    private MultiItemNewsvendor Items()
    {
        Ball = Ball with { Norm = Ball.Order == 1 ? GroundNorm.L1 : GroundNorm.LInfinity };
        support = new Interval(-9, Pick(None, 1e12));
        SetWildCell(Pick(999999, 1e9, double.IsFinite(support.Upper) ? 1e12 : 1e30));
        bounds.AddRange(Enumerable.Repeat(new Interval(-9, 20), d));
        rows.Add(([.. bounds.Select(_ => 1.0)], new Interval(-None, Pick(0, 5, 1e12))));
        Newsvendor[] items =
            [.. bounds.Select(limits => new Newsvendor(Pick(1, 3, 9), Pick(1, 4)) { Support = support, OrderLimits = limits })];
        for (int j = 0; j < d; j++)
        {
            maxima.Add(([j], [NewPiece(), NewPiece()]));
            foreach ((double[,] piece, double slope) in maxima[j].Pieces.Zip([items[j].Underage, -items[j].Overage]))
            {
                (piece[j, d], piece[d, j]) = (slope, -slope);
            }
        }

        return new MultiItemNewsvendor(items) { Capacity = rows[0].Limits.Upper };
    }

    // The shares sum to 12 and the tail is a quarter, which keeps every number whole. The last decision is the threshold.
    private Portfolio Allocation()
    {
        double meanWeight = Pick(0, 0, 1), wild = Pick(999999, -999999, 1e10, -1e10, 1e15, 1e30);
        SetWildCell(wild);
        support = wild > 0 ? Pick(Interval.All, new Interval(-12, None)) : Interval.All;
        var each = new Interval(Pick(0, 0, 1, -6), Pick(6, 12, 1e12, None));
        var group = new Interval(Pick(-None, 2), Pick(8, None));
        bounds.AddRange([.. Enumerable.Repeat(each, d), Interval.All]);
        rows.Add(([.. Enumerable.Repeat(1.0, d)], new Interval(12, 12)));
        rows.Add(([1], group));
        maxima.Add(([.. Enumerable.Range(0, d)], [NewPiece(), NewPiece()]));
        for (int j = 0; j < d; j++)
        {
            (maxima[0].Pieces[0][j, j], maxima[0].Pieces[1][j, j]) = (-meanWeight - 4, -meanWeight);
        }

        (maxima[0].Pieces[0][d, d], maxima[0].Pieces[1][d, d]) = (-3, 1);
        return new Portfolio(
            0.25, meanWeight)
        { Net = 12, Bounds = each, Support = support, Groups = [new AssetGroup("first", [0], group)] };
    }
}
