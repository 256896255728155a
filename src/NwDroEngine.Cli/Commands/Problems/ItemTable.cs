using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Problems;

/// <summary>What is known of one item. Null stands for no value.</summary>
internal sealed record ItemFacts(double? Underage, double? Overage, double? Cover, double? OnHand, double? Pack)
{
    /// <summary>Whether no cost that is given differs from the item's.</summary>
    public bool HasCostsOf(Newsvendor item) =>
        (Underage ?? item.Underage) == item.Underage && (Overage ?? item.Overage) == item.Overage;
}

/// <summary>The costs, cover and stock of each item: from its row of --items, or else from the options.</summary>
internal sealed class ItemTable
{
    private const string ItemColumn = "item";

    private static readonly Option[] Facts = [Options.Underage, Options.Overage, Options.Cover, Options.OnHand, Options.Pack];

    private readonly Arguments arguments;
    private readonly Table? table;
    private readonly KeyedRows? rows;
    private readonly Column?[] columns = new Column?[Facts.Length];
    private readonly bool namesItems;

    /// <param name="run">The run.</param>
    /// <param name="keyNames">The columns that name a series.</param>
    /// <param name="hasItems">Whether a column called item may name the columns of demand.</param>
    public ItemTable(Run run, string[] keyNames, bool hasItems)
    {
        arguments = run.Arguments;
        if (arguments.Text(Options.Items) is not { } path)
        {
            return;
        }

        ReadOptions options = run.ReadOptions();
        string[] names = Array.ConvertAll(Facts, option => option.Name[2..].Replace('-', '_'));
        table = TableFile.Read(path, null, [.. keyNames, .. names], options);
        namesItems = hasItems && !keyNames.Any(name => Names.Skeleton(name) == ItemColumn);
        string[] keys = namesItems ? [.. keyNames, ItemColumn] : keyNames;
        rows = new KeyedRows(table, keys);
        columns = Array.ConvertAll(names, table.Find);
        if (Array.TrueForAll(columns, column => column is null) || (rows.Columns.Length == 0 && table.RowCount > 1))
        {
            throw Options.Items.Error(
                $"{table.Grid.Name} needs a column to match on ({Names.List(keys.Length > 0 ? keys : ["those of --by"])}) and any of " +
                $"{Names.List(names)}. Its columns are: {Names.List(table.ColumnNames)}.");
        }

        for (int fact = 0; fact < Facts.Length; fact++)
        {
            Settle(fact, names[fact], options);
        }
    }

    /// <summary>Whether an order may have to last several periods.</summary>
    public bool HasCover => Gives(Options.Cover);

    public bool HasStock => Gives(Options.OnHand) || Gives(Options.Pack);

    public bool Gives(Option fact) => arguments.Has(fact) || columns[Array.IndexOf(Facts, fact)] is not null;

    /// <summary>The facts of each item of a series.</summary>
    public ItemFacts[] Of(SeriesJob job, IReadOnlyList<string> items)
    {
        double?[] Given(Option option) => Array.ConvertAll(
            Values.Assign(option, arguments.List(option), items),
            text => text is null ? (double?)null : Valid(option, Values.Number(option, text), option.Error));
        double?[][] given = Array.ConvertAll(Facts, Given);
        var facts = new ItemFacts[items.Count];
        for (int item = 0; item < facts.Length; item++)
        {
            int row = table is null ? -1 : RowOf(job, items[item]);
            double? Fact(int fact) =>
                (row < 0 || columns[fact] is not { } column ? null : Cell(column, row, Facts[fact], job)) ?? given[fact][item];
            facts[item] = new ItemFacts(Fact(0), Fact(1), Fact(2), Fact(3), Fact(4));
        }

        return facts;
    }

    /// <summary>The error for an item that lacks a cost.</summary>
    public InputException Lacks(Option cost, string item) => table is null
        ? cost.Error($"there is no value for '{item}'.")
        : new InputException($"{table.Grid.Name} has no {cost.Name[2..]} for it, and {cost} gives none.");

    private static double Valid(Option option, double value, Func<string, InputException> error) =>
        option == Options.OnHand ? (double.IsFinite(value) ? value : throw error("the stock on hand must be finite."))
        : option == Options.Cover && (value < 1 || value > 1e6 || value % 1 != 0)
            ? throw error($"the cover must be a whole number of periods, from 1 to a million, but it is {value}.")
        : value > 0 && double.IsFinite(value) ? value
        : throw error($"the {option.Name[2..]} must be positive and finite, but it is {value}.");

    private static double? Cell(Column column, int row, Option option, SeriesJob job) =>
        ColumnValues.OfNumbers(column, [row], job.Options).Numbers![0] is var value && double.IsNaN(value)
            ? null
            : Valid(option, value, complaint => new InputException($"{column.Place(row)}: {complaint}"));

    /// <summary>A misspelt column would silently leave its default in force.</summary>
    private void Settle(int fact, string name, ReadOptions options)
    {
        if (columns[fact] is not { } column)
        {
            string[] others = [.. table!.Columns.Except(columns).Except(rows!.Columns).Select(other => other!.Name)];
            if (Names.Nearest(name, others) is { } nearest)
            {
                options.Warn(Code.ColumnsSkipped, $"{table.Grid.Name}: the column '{nearest}' is not used. Did you mean '{name}'?");
            }
        }
        else
        {
            column.SettleDecimalMark(options);
        }
    }

    private int RowOf(SeriesJob job, string item)
    {
        int[] found = rows!.Of(namesItems ? job.Key with { Values = [.. job.Key.Values, item] } : job.Key);
        if (found.Length == 0)
        {
            string subject = job.Key.IsNamed ? "it" : $"'{item}'";
            job.Options.Warn(Code.ItemAbsent, $"{table!.Grid.Name} has no row for {subject}, so the options apply.");
        }

        return found.Length > 1
            ? throw new InputException($"{table!.Place(found[1])}: line {table.Line(found[0])} is for the same item. Keep one.")
            : found.FirstOrDefault(-1);
    }
}
