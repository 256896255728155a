namespace NwDroEngine.Cli;

/// <summary>
/// A small run spends nearly all its time compiling, half of it the tool's reading and half the library. So while the main
/// thread reads the files, a second makes a toy decision and throws it away, which leaves the library compiled.
/// </summary>
internal static class Rehearsal
{
    public static void Start(string[] args)
    {
        if (args is ["newsvendor" or "portfolio", ..] && Environment.ProcessorCount > 1)
        {
            new Thread(Decide) { IsBackground = true }.UnsafeStart(args[0]);
        }
    }

    /// <summary>The toy decision. It is long enough to take the vector paths.</summary>
    internal static RobustSolution Toy(bool isPortfolio)
    {
        const int Rows = 24;
        double[] covariate = new double[Rows];
        var outcomes = new double[Rows, isPortfolio ? 2 : 1];
        for (int row = 0; row < Rows; row++)
        {
            covariate[row] = row;
            outcomes[row, row % outcomes.GetLength(1)] = row % 5;
        }

        var history = new History(new[] { Covariate.Numeric("x", covariate) }, outcomes);
        var options = new FitOptions { Kernel = Kernel.Gaussian(1), Radius = RadiusRule.Fixed(0.01) };
        RobustProblem problem = isPortfolio ? new Portfolio() : new Newsvendor(2, 1);
        return DecisionRule.Fit(problem, history, options).Decide(Query.Of(new CovariateValue[] { 1 })).Solution;
    }

    private static void Decide(object? command) => Toy(command is "portfolio");
}
