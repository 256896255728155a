using System.Globalization;
using NwDroEngine;
using NwDroEngine.Lp;

/// <summary>Work that every host must answer alike, through the public API. Each result is a line with a name and a number.</summary>
/// <remarks>It keeps to the base library of .NET Framework 4.7.2.</remarks>
internal static class Jobs
{
    private const int FactorCount = 3;

    /// <summary>The paper's backtest, with the keys that the tool prints.</summary>
    public static void Backtest(string returns)
    {
        var options = new BacktestOptions
        {
            Fit = new FitOptions { Kernel = Kernel.Gaussian(13.32).WithScaling(Scaling.None), Radius = RadiusRule.Fixed(0.6024) },
            Percent = true,
        };
        int index = 0;
        var result = NwDroEngine.Backtest.Returns(new Portfolio(), Market(returns), BacktestSplit.Rolling(60), options);
        foreach (ReturnResult policy in result.Policies)
        {
            string name = $"backtest.{index++}.";
            Print(name + "periods", policy.Periods.Count);
            Print(name + "sharpe", policy.Sharpe ?? double.NaN);
            Print(name + "cvar", policy.Cvar);
            Print(name + "tailMean", policy.TailMean);
            Print(name + "ceq", policy.CertaintyEquivalent);
            Print(name + "turnover", policy.Turnover);
        }
    }

    /// <summary>A portfolio with caps, a sector limit and a trading cost, under the Euclidean norm.</summary>
    public static void Mandate(string returns)
    {
        History market = Market(returns);
        var portfolio = new Portfolio
        {
            Bounds = new Interval(0, 0.3),
            Groups = [new AssetGroup("defensive", [5, 7, 8], new Interval(0, 0.4))],
            Holdings = [.. Enumerable.Repeat(0.1, market.Dimension)],
            TradingCost = 0.1,
        };
        Print("mandate", portfolio.Solve(market.Given([1, 0, 0], Kernel.Gaussian(2)), new WassersteinBall(0.1, 1, GroundNorm.L2)));
    }

    /// <summary>The distance between the two halves of the returns, in all their dimensions and in the first.</summary>
    public static void Distance(string returns)
    {
        string[][] rows = Rows(returns);
        foreach (int width in new[] { 1, 10 })
        {
            WeightedSample Half(int half) => new(Matrix([.. rows.Skip(half * 300).Take(300)], 1 + FactorCount, width));
            Print($"distance.{width}", Wasserstein.Distance(Half(0), Half(1), 1.5, GroundNorm.L2));
        }
    }

    /// <summary>A linear program from its file, and again from what this host writes of it, which must keep every digit.</summary>
    public static void Program(string path)
    {
        LinearProgram program = LpFile.Read(path);
        LpResult result = program.Solve();
        Require(result.Status == SolveStatus.Optimal, $"{path} is {result.Status}.");
        Print($"netlib.{Path.GetFileName(path)}", result.Objective);

        double[] thirds = [.. program.Objective.ToArray().Select(cost => cost / 3)];
        using var text = new StringWriter();
        LpFile.WriteMps(
            new LinearProgram(program.Matrix, thirds, program.RowLower, program.RowUpper, program.Lower, program.Upper), text);
        LinearProgram read = LpFile.Read(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(text.ToString())));
        Require(read.Objective.ToArray().Zip(thirds, (a, b) => Math.Abs(a - b) <= 3e-16 * Math.Abs(b)).All(same => same), $"{path} loses digits.");
    }

    /// <summary>
    /// Fits the bakery's bread with every default, and saves the rule. Loaded again, it must decide exactly the same.
    /// </summary>
    public static byte[] Fit(string bakery)
    {
        RecordMap<string[]> map = new RecordMap<string[]>()
            .Text("weekday", row => row[1]).Numeric("temperature", row => Number(row[2])).Outcome("bread", row => Number(row[3]));
        DecisionRule rule = DecisionRule.Fit(new Newsvendor(3, 1), map.ToHistory(Rows(bakery), isTimeOrdered: true));
        Print("fit", Decide(rule));

        using var saved = new MemoryStream();
        rule.Save(saved);
        RobustSolution before = Decide(rule), after = Decide(DecisionRule.Load(new MemoryStream(saved.ToArray())));
        Require(before.Decision[0] == after.Decision[0] && before.WorstCaseCost == after.WorstCaseCost, "The loaded rule differs.");
        return saved.ToArray();
    }

    /// <summary>Decides from a rule that another host has saved.</summary>
    public static void Load(byte[] saved) => Print("loaded", Decide(DecisionRule.Load(new MemoryStream(saved))));

    private static RobustSolution Decide(DecisionRule rule) =>
        rule.Decide(Query.Named(("temperature", 4.0), ("weekday", "Sat"))).Solution;

    private static void Print(string name, RobustSolution solution)
    {
        Require(solution.Status == SolveStatus.Optimal, $"{name} is {solution.Status}.");
        Print(name + ".cost", solution.WorstCaseCost);
        for (int j = 0; j < solution.Decision.Count; j++)
        {
            Print($"{name}.decision.{j}", solution.Decision[j]);
        }
    }

    private static void Print(string name, double value) =>
        Console.WriteLine($"{name} {value.ToString("G17", CultureInfo.InvariantCulture)}");

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidOperationException(otherwise);
        }
    }

    /// <summary>The history of a file with a header, then rows of a date, the three factors and the assets' returns.</summary>
    private static History Market(string csv)
    {
        string[][] rows = Rows(csv);
        return new History(Matrix(rows, 1, FactorCount), Matrix(rows, 1 + FactorCount, rows[0].Length - 1 - FactorCount));
    }

    private static string[][] Rows(string csv) => [.. csv.Trim().Split('\n').Skip(1).Select(line => line.Split(','))];

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private static double[,] Matrix(string[][] rows, int first, int count)
    {
        var matrix = new double[rows.Length, count];
        for (int cell = 0; cell < matrix.Length; cell++)
        {
            matrix[cell / count, cell % count] = Number(rows[cell / count][first + (cell % count)]);
        }

        return matrix;
    }
}
