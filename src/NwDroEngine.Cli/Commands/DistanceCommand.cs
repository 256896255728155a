using System.Diagnostics;
using System.Runtime.CompilerServices;
using NwDroEngine.Cli.Commands.Problems;
using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands;

/// <summary>nwdro distance.</summary>
internal static class DistanceCommand
{
    // From this many cells on, a file's text is worth a collection, which lets the next step reuse its memory.
    private const int ManyCells = 100_000;

    public static int Execute(Run run)
    {
        Arguments arguments = run.Arguments;
        (Points first, Points second) = (Load(run, 0), Load(run, 1));
        CheckWeights(first, second, run);
        second = Matched(second, first, arguments.Has(Options.Column));
        double order = arguments.Number(Options.Order, 1);
        GroundNorm norm = FitSetup.Norm(arguments);

        long start = Stopwatch.GetTimestamp();
        (double distance, TransportPlan? plan) = first.Columns.Length == 1 && !arguments.Has(Options.Plan)
            ? (Wasserstein.DistanceOnLine(first.Columns[0], first.Weights, second.Columns[0], second.Weights, order), null)
            : Transport(first.Sample(), second.Sample(), order, norm, run);
        double seconds = Run.SecondsSince(start);

        var summary = new Summary();
        summary.Say($"The Wasserstein distance of order {TextTable.Number(order)} is {distance:G8}.");
        summary.Say($"It compares {first.Weights.Length} rows with {second.Weights.Length}, in {Names.List(first.Names)}.");
        run.Finish(summary, [new Fields { ["distance"] = distance, ["seconds"] = seconds }], () => []);
        run.Save(Options.Plan, writer => WritePlan(writer, plan!, first, second));
        return ExitCode.Answered;
    }

    private static (double, TransportPlan?) Transport(WeightedSample from, WeightedSample to, double order, GroundNorm norm, Run run)
    {
        using var bar = new ProgressBar(run.Terminal, "Transport");
        TransportPlan? plan = run.Arguments.Has(Options.Plan) ? Wasserstein.Plan(from, to, order, norm, bar, run.Cancellation) : null;
        return (plan?.Distance ?? Wasserstein.Distance(from, to, order, norm, bar, run.Cancellation), plan);
    }

    private static Points Load(Run run, int operand)
    {
        Points points = Read(run, run.Arguments.Operands[operand]);
        if ((long)points.Weights.Length * points.Columns.Length >= ManyCells)
        {
            GC.Collect();
        }

        return points;
    }

    // Its own frame, so that nothing refers to the file's text once it returns.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Points Read(Run run, string path)
    {
        DataSet data = run.Load(path, run.Arguments.List(Options.Column), weightIsOptional: true);
        Table table = data.Timeline.Table;
        double[] weights = data.Weights?.Numbers ?? [.. Enumerable.Repeat(1.0, data.Count)];
        if (Array.FindIndex(weights, weight => weight < 0) is >= 0 and int negative)
        {
            throw new InputException($"{data.Weights!.Place(negative)}: the weight {weights[negative]} is negative.");
        }

        double[][] columns = Array.ConvertAll(data.Outcomes, series => series.Numbers!);
        return new Points(table.Grid.Name, table.HasHeader, data.OutcomeNames, columns, weights)
        {
            Lines = run.Arguments.Has(Options.Plan) ? [.. Enumerable.Range(0, data.Count).Select(data.Line)] : [],
            WithoutWeights = data.Weights is null && run.Arguments.Has(Options.Weight) ? table : null,
        };
    }

    /// <summary>
    /// The second file's columns in the first's order. Single columns match whatever their names, as do unnamed ones.
    /// </summary>
    private static Points Matched(Points second, Points first, bool isChosen)
    {
        bool isAsWide = first.Names.Length == second.Names.Length;
        bool isPositional = first.Names.Length == 1 || !first.HasHeader || !second.HasHeader;
        if (isChosen || (isAsWide && (isPositional || first.Names.SequenceEqual(second.Names))))
        {
            return second;
        }

        ILookup<string, double[]> byName =
            second.Names.Zip(second.Columns).ToLookup(pair => Names.Skeleton(pair.First), pair => pair.Second);
        double[][] matched = [.. first.Names.SelectMany(name => byName[Names.Skeleton(name)].Take(1)).Distinct()];
        return isAsWide && matched.Length == first.Names.Length ? second with { Columns = matched } : throw new InputException(
            $"{first.File} has the columns {Names.List(first.Names)}, " +
            $"but {second.File} has {Names.List(second.Names)}. Choose with --column.");
    }

    /// <summary>One file may lack the weights, as when a weighted sample is compared with plain draws.</summary>
    private static void CheckWeights(Points first, Points second, Run run)
    {
        string? name = run.Arguments.Text(Options.Weight);
        if (first.WithoutWeights is { } one && second.WithoutWeights is { } other)
        {
            throw Table.NoColumn(name!, [one, other]);
        }

        if ((first.WithoutWeights ?? second.WithoutWeights) is { } plain)
        {
            run.Terminal.Warn(Code.EqualWeights, $"{plain.Grid.Name} has no column '{name}', so its rows weigh alike.");
        }
    }

    private static void WritePlan(TextWriter writer, TransportPlan plan, Points first, Points second)
    {
        Csv.WriteRow(writer, ["fromLine", "toLine", "mass"]);
        foreach (TransportMove move in plan.Moves)
        {
            Csv.WriteRow(writer, [first.Lines[move.From], second.Lines[move.To], move.Mass]);
        }
    }

    /// <summary>The numbers of one file, without its text, which takes several times their memory.</summary>
    private sealed record Points(string File, bool HasHeader, string[] Names, double[][] Columns, double[] Weights)
    {
        /// <summary>Each row's line, if a plan is asked for.</summary>
        public required int[] Lines { get; init; }

        /// <summary>The table, if it lacks the column of weights that was asked for.</summary>
        public required Table? WithoutWeights { get; init; }

        public WeightedSample Sample()
        {
            var points = new double[Weights.Length, Columns.Length];
            for (int row = 0; row < Weights.Length; row++)
            {
                for (int column = 0; column < Columns.Length; column++)
                {
                    points[row, column] = Columns[column][row];
                }
            }

            return new WeightedSample(points, Weights);
        }
    }
}
