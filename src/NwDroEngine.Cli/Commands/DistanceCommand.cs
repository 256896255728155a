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
        DataSet first = run.Load(arguments.Operands[0], arguments.List(Options.Column));
        DataSet second = Matched(
            run.Load(arguments.Operands[1], arguments.List(Options.Column)), first, arguments.Has(Options.Column));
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
        bool isPositional = first.Outcomes.Length == 1 || !first.Timeline.Table.HasHeader || !second.Timeline.Table.HasHeader;
        string owner = second.Timeline.Table.Grid.Name;
        int[] places = Array.ConvertAll(first.OutcomeNames, name => Names.IndexOf(name, second.OutcomeNames, owner));
        return isChosen || (isPositional && first.Outcomes.Length == second.Outcomes.Length) ? second
            : first.Outcomes.Length == second.Outcomes.Length && !places.Contains(-1)
                ? second with { Outcomes = Array.ConvertAll(places, place => second.Outcomes[place]) }
            : throw new InputException(
                $"{first.Timeline.Table.Grid.Name} has the columns {Names.List(first.OutcomeNames)}, " +
                $"but {owner} has {Names.List(second.OutcomeNames)}. Choose with --column.");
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
