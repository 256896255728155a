using System.Globalization;
using NwDroEngine;

/// <summary>The paper's backtest through the public API, printed as the tool prints it.</summary>
internal static class MainJob
{
    private const int FactorCount = 3;

    /// <param name="csv">A header, then rows of a date, the three factors and the assets' returns.</param>
    public static void Run(string csv)
    {
        string[][] rows = [.. csv.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(line => line.Split(',')[1..])];
        var history = new History(Matrix(rows, ..FactorCount), Matrix(rows, FactorCount..));
        var options = new BacktestOptions
        {
            Fit = new FitOptions { Kernel = Kernel.Gaussian(13.32).WithScaling(Scaling.None), Radius = RadiusRule.Fixed(0.6024) },
            Percent = true,
        };

        foreach (ReturnResult policy in Backtest.Returns(new Portfolio(), history, BacktestSplit.Rolling(60), options).Policies)
        {
            Console.WriteLine(
                $$"""{"periods":{{policy.Periods.Count}},"sharpe":{{policy.Sharpe}},"cvar":{{policy.Cvar}},"tailMean":{{policy.TailMean}},""" +
                $$""" "ceq":{{policy.CertaintyEquivalent}},"turnover":{{policy.Turnover}}}""");
        }
    }

    private static double[,] Matrix(string[][] rows, Range columns)
    {
        var matrix = new double[rows.Length, rows[0][columns].Length];
        foreach ((int row, string[] cells) in rows.Index())
        {
            foreach ((int column, string cell) in cells[columns].Index())
            {
                matrix[row, column] = double.Parse(cell, CultureInfo.InvariantCulture);
            }
        }

        return matrix;
    }
}
