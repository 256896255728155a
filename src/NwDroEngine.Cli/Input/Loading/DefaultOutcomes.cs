using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Input;

/// <summary>Chooses the outcome columns when the user has named none.</summary>
internal static class DefaultOutcomes
{
    /// <summary>The numeric columns that are not dates, row numbers or taken for another role.</summary>
    public static Column[] Of(Timeline file, Column?[] taken, ReadOptions options)
    {
        List<Column> outcomes = [];
        List<string> passed = [];
        foreach (Column column in file.Table.Columns)
        {
            if (column == file.DateColumn || Timeline.IsNamedDate(column) || column.Name.Length == 0
                || Array.IndexOf(taken, column) >= 0)
            {
                continue;
            }

            if (column.IsNumeric && !IsRowNumber(column))
            {
                outcomes.Add(column);
            }
            else
            {
                passed.Add(column.Name);
            }
        }

        Check(file.Table, outcomes, passed, options);
        return [.. outcomes];
    }

    private static void Check(Table table, List<Column> outcomes, List<string> passed, ReadOptions options)
    {
        if (outcomes.Count == 0)
        {
            throw new InputException(
                $"{table.Grid.Name} has no column of numbers to use. Its columns are: {Names.List(table.ColumnNames)}.");
        }

        if (passed.Count > 0)
        {
            options.Warn(
                Code.ColumnsSkipped,
                $"{table.Grid.Name}: these columns hold text, row numbers or nothing, and are left out: {Names.List(passed)}.");
        }

        var seen = new HashSet<string>();
        if (outcomes.Find(column => !seen.Add(column.Name)) is { } repeat)
        {
            throw new InputException($"{table.Grid.Name} has two columns named '{repeat.Name}'. Rename one.");
        }
    }

    /// <summary>A first column that is named like an index and counts up by one.</summary>
    private static bool IsRowNumber(Column column)
    {
        bool counts = column.Index == 0 && column.Table.Columns.Length > 1 && column.Table.RowCount > 1
            && Names.Skeleton(column.Name) is "" or "id" or "index" or "row" or "no" or "instant" or "t" or "time" or "period" or "day"
                or "week" or "month" or "scenario" or "sample" or "obs" or "unnamed:0";
        for (int row = 1; counts && row < column.Table.RowCount; row++)
        {
            counts = Dates.Digits(column[row - 1]) is >= 0 and int previous && Dates.Digits(column[row]) == previous + 1;
        }

        return counts;
    }
}
