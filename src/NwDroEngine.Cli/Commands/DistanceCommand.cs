using System.Diagnostics;
using NwDroEngine.Cli.Commands.Problems;
using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands;

/// <summary>nwdro distance.</summary>
internal static class DistanceCommand
{
    public static int Execute(Run run)
    {
        Arguments arguments = run.Arguments;
        DataSet Load(int operand) => run.Load(arguments.Operands[operand], arguments.List(Options.Column), weightIsOptional: true);
        (DataSet first, DataSet second) = (Load(0), Load(1));
        CheckWeights(first, second, run);
        second = Matched(second, first, arguments.Has(Options.Column));
        double order = arguments.Number(Options.Order, 1);
        GroundNorm norm = FitSetup.Norm(arguments);

        long start = Stopwatch.GetTimestamp();
        (WeightedSample from, WeightedSample to) = (Sample(first), Sample(second));
        TransportPlan? plan = arguments.Has(Options.Plan) ? Wasserstein.Plan(from, to, order, norm, run.Cancellation) : null;
        double distance = plan?.Distance ?? Wasserstein.Distance(from, to, order, norm, run.Cancellation);
        var result = new Fields { ["distance"] = distance, ["seconds"] = Run.SecondsSince(start) };

        var summary = new Summary();
        summary.Say($"The Wasserstein distance of order {TextTable.Number(order)} is {distance:G8}.");
        summary.Say($"It compares {first.Count} rows with {second.Count}, in {Names.List(first.OutcomeNames)}.");
        run.Finish(summary, [result], () => []);
        run.Save(Options.Plan, writer => WritePlan(writer, plan!, first, second));
        return ExitCode.Answered;
    }

    /// <summary>
    /// The second file's columns in the first's order. Single columns match whatever their names, as do unnamed ones.
    /// </summary>
    private static DataSet Matched(DataSet second, DataSet first, bool isChosen)
    {
        (Table one, Table other) = (first.Timeline.Table, second.Timeline.Table);
        bool isAsWide = first.Outcomes.Length == second.Outcomes.Length;
        bool isPositional = first.Outcomes.Length == 1 || !one.HasHeader || !other.HasHeader;
        if (isChosen || (isAsWide && (isPositional || first.OutcomeNames.SequenceEqual(second.OutcomeNames))))
        {
            return second;
        }

        ILookup<string, Series> byName = second.Outcomes.ToLookup(series => Names.Skeleton(series.Name));
        Series[] matched = [.. first.OutcomeNames.SelectMany(name => byName[Names.Skeleton(name)].Take(1)).Distinct()];
        return isAsWide && matched.Length == first.Outcomes.Length ? second with { Outcomes = matched } : throw new InputException(
            $"{one.Grid.Name} has the columns {Names.List(first.OutcomeNames)}, " +
            $"but {other.Grid.Name} has {Names.List(second.OutcomeNames)}. Choose with --column.");
    }

    /// <summary>One file may lack the weights, as when a weighted sample is compared with plain draws.</summary>
    private static void CheckWeights(DataSet first, DataSet second, Run run)
    {
        if (run.Arguments.Text(Options.Weight) is not { } name || (first.Weights is not null && second.Weights is not null))
        {
            return;
        }

        if (first.Weights is null && second.Weights is null)
        {
            throw Table.NoColumn(name, [first.Timeline.Table, second.Timeline.Table]);
        }

        DataSet plain = first.Weights is null ? first : second;
        run.Terminal.Warn($"{plain.Timeline.Table.Grid.Name} has no column '{name}', so its rows weigh alike.");
    }

    private static WeightedSample Sample(DataSet data)
    {
        try
        {
            return data.Sample(data.Outcomes);
        }
        catch (SampleException fault)
        {
            throw data.Locate(fault, data.Outcomes);
        }
    }

    private static void WritePlan(TextWriter writer, TransportPlan plan, DataSet first, DataSet second)
    {
        Csv.WriteRow(writer, ["fromLine", "toLine", "mass"]);
        foreach (TransportMove move in plan.Moves)
        {
            Csv.WriteRow(writer, [first.Line(move.From), second.Line(move.To), move.Mass]);
        }
    }
}
