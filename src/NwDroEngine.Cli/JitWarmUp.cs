using NwDroEngine.Cli.Output;
using NwDroEngine.Lp;

namespace NwDroEngine.Cli;

/// <summary>
/// A small run spends nearly all its time compiling, half of it for reading files and half for deciding and printing. So while
/// the main thread reads, a second makes a toy decision and prints it to nowhere, which leaves that code compiled.
/// </summary>
internal static class JitWarmUp
{
    // Enough rows to take the vector paths.
    private const int Rows = 40;

    public static void Start(string[] args)
    {
        if (args is ["newsvendor" or "portfolio", ..] && Environment.ProcessorCount > 1)
        {
            new Thread(Compile) { IsBackground = true }.UnsafeStart(args);
        }
    }

    internal static RobustSolution Decide(bool isPortfolio)
    {
        double[] numbers = new double[Rows];
        string[] labels = new string[Rows];
        var outcomes = new double[Rows, isPortfolio ? 2 : 1];
        for (int row = 0; row < Rows; row++)
        {
            (numbers[row], labels[row]) = (row, row % 2 == 0 ? "even" : "odd");
            outcomes[row, isPortfolio ? row % 2 : 0] = 7 * row % 11;
        }

        var history = new History(new[] { Covariate.Numeric("number", numbers), Covariate.Text("label", labels) }, outcomes);
        var options =
            new FitOptions { Kernel = Kernel.Gaussian(new double[] { 1 }).WithScaling(Scaling.Standard), Shift = null, Order = 1 };
        options = options with { Radius = RadiusRule.Fixed(0.01), Solver = new SolverOptions { Threads = 1, TimeLimit = null } };
        RobustProblem problem = isPortfolio ? new Portfolio() : new Newsvendor(2, 1) { Support = Interval.NonNegative };
        return DecisionRule.Fit(problem, history, options).Decide(Query.Of(new CovariateValue[] { 1, "odd" })).Solution;
    }

    private static void Compile(object? state)
    {
        string[] args = (string[])state!;
        double cost = Decide(args[0] == "portfolio").WorstCaseCost;
        if (Array.IndexOf(args, "--json") >= 0)
        {
            Json.Line(new Fields { ["cost"] = cost });
        }
        else
        {
            Tabulate(cost);
        }

        // The first write to standard output would otherwise have to set up the console.
        Terminal.OfProcess().Write(writer => writer.Flush());
        _ = Console.Out;
    }

    private static void Tabulate(double cost)
    {
        var table = new TextTable("name", "value");
        table.Add("cost", cost);
        var summary = new Summary();
        summary.Add(table);
        summary.Write(new Terminal(() => TextWriter.Null, () => TextWriter.Null, () => false));
    }
}
