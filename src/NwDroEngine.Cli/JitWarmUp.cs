using NwDroEngine.Cli.Commands;
using NwDroEngine.Cli.Commands.Deciding;
using NwDroEngine.Cli.Commands.Problems;
using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli;

/// <summary>
/// A small run spends nearly all its time compiling, half of it for parsing and reading files and half for deciding and printing.
/// So while the main thread reads, a second makes a toy decision and prints it to nowhere, which leaves that code compiled.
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

    /// <summary>Decides as the command would once it has its data, and gives the exit code.</summary>
    internal static int Decide(string[] args)
    {
        var values = new Dictionary<Option, string[]>
        {
            [Options.At] = ["number=1,label=odd"],
            [Options.Bandwidth] = ["1"],
            [Options.Threads] = ["1"],
        };
        if (Array.IndexOf(args, "--json") >= 0)
        {
            values[Options.Json] = [];
        }

        var nowhere = new Terminal(() => TextWriter.Null, () => TextWriter.Null, () => false);
        var run = new Run(new Arguments(Catalog.Find(args), [], values), nowhere, CancellationToken.None);
        var job = new SeriesJob(run, SeriesKey.None, 1, []);
        Training training = Toy(args[0] == "portfolio").For(0);
        Today[] queries = new QuerySource(run, training.Data.CovariateNames, [], isAhead: false)
            .For(training.Subject, training.History, (0, 1), job);
        Fitted fitted =
            Fitted.To(training, FitSetup.Read(run, training, job) with { Radius = RadiusRule.Fixed(0.01) }, job, [], run.Cancellation);
        var output = new DecisionOutput(run, new SeriesRunner(run), streams: false);
        output.Add(output.Prepare(new Decider(run, job).DecideAll(new (Fitted[], Today[])[] { ([fitted], queries) }), job));
        return output.Finish(null);
    }

    private static void Compile(object? state)
    {
        Decide((string[])state!);

        // The first write to standard output would otherwise have to set up the console.
        Terminal.OfProcess().Write(writer => writer.Flush());
        _ = Console.Out;
    }

    private static Training Toy(bool isPortfolio)
    {
        (double[] numbers, string[] labels, double[][] outcomes) =
            (new double[Rows], new string[Rows], [new double[Rows], new double[Rows]]);
        for (int row = 0; row < Rows; row++)
        {
            (numbers[row], labels[row]) = (row, row % 2 == 0 ? "even" : "odd");
            outcomes[isPortfolio ? row % 2 : 0][row] = 7 * row % 11;
        }

        var table = new Table(new Grid("", null, ',', 0), "", 0, ["number", "label", "first", "second"], [], []);
        int[] rows = new int[Rows];
        ColumnValues[] columns = [new(table.Columns[2], rows, outcomes[0]), new(table.Columns[3], rows, outcomes[1])];
        ColumnValues[] covariates = [new(table.Columns[0], rows, numbers), new(table.Columns[1], rows, null, labels)];
        var data =
            new DataSet(new Timeline(table), rows, isPortfolio ? columns : [columns[0]], covariates, null) { Dates = new Stamp[Rows] };
        RobustProblem problem = isPortfolio ? new Portfolio() : new Newsvendor(2, 1) { Support = Interval.NonNegative };
        return new Training(new Subject(problem, data.OutcomeNames, data.OutcomeNames), data, data.Outcomes);
    }
}
