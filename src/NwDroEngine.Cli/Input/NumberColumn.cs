using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Input;

/// <summary>Reads a column of numbers, settling its decimal mark from the evidence in the file.</summary>
internal static class NumberColumn
{
    private const int SampleRows = 200;

    /// <summary>The values in the given rows, with NaN where one is missing or the row is -1.</summary>
    public static double[] Read(Column column, int[] rows, ReadOptions options)
    {
        options.Cancellation.ThrowIfCancellationRequested();
        char mark = options.DecimalMark ?? DecimalMark(column, options);
        double[] values = new double[rows.Length];
        char unit = default;
        int firstCode = -1;
        for (int i = 0; i < rows.Length; i++)
        {
            values[i] = rows[i] < 0 || MissingMarks.IsMissingNumber(column[rows[i]])
                ? double.NaN
                : Parse(column, rows[i], mark, ref unit);
            firstCode = firstCode < 0 && MissingMarks.IsCode(values[i]) ? rows[i] : firstCode;
        }

        return firstCode < 0 ? values : WithoutCodes(values, column, firstCode, options);
    }

    private static double Parse(Column column, int row, char mark, ref char columnUnit)
    {
        if (!Numbers.TryParse(column[row], mark, out double value, out char unit) || !double.IsFinite(value))
        {
            throw NotANumber(column, row, mark);
        }

        // Zero is the same in any unit, and is often written bare.
        columnUnit = columnUnit == default && value != 0 ? unit : columnUnit;
        bool isMixed = unit != columnUnit
            && (unit == '%' || columnUnit == '%' || (unit != Numbers.NoUnit && columnUnit != Numbers.NoUnit));
        return isMixed && value != 0 ? throw column.Error(row, "has another unit than the cells above it.") : value;
    }

    private static InputException NotANumber(Column column, int row, char mark) => column.Error(
        row,
        Numbers.TryParse(column[row], mark, out _, out _) || !Numbers.IsNumber(column[row])
            ? "is not a finite number."
            : $"is not a number with a decimal {(mark == '.' ? "point" : "comma")}. Use one mark throughout; --decimal names it.");

    private static double[] WithoutCodes(double[] values, Column column, int firstCode, ReadOptions options)
    {
        if (MissingMarks.UsesCodes(column.Table))
        {
            return Array.ConvertAll(values, value => MissingMarks.IsCode(value) ? double.NaN : value);
        }

        options.Warn(
            Code.NumberForm, column.Error(firstCode, "is read as a number. If it marks a missing value, write NA instead.").Message);
        return values;
    }

    /// <summary>The column's decimal mark, as its cells or else the other columns show it.</summary>
    public static char DecimalMark(Column column, ReadOptions options)
    {
        char? shown = ShownMark(column, column.Table.RowCount, out int ambiguousRow);
        return shown ?? (ambiguousRow < 0 ? '.' : SettleAmbiguous(column, ambiguousRow, options));
    }

    /// <summary>The mark of the first cell that can be read in one way only. 1,234 and 1.234 can be read in two.</summary>
    private static char? ShownMark(Column column, int rowCount, out int ambiguousRow)
    {
        ambiguousRow = -1;
        for (int row = 0; row < rowCount; row++)
        {
            ReadOnlySpan<char> cell = column[row];
            int last = cell.LastIndexOfAny('.', ',');
            if (last < 0)
            {
                continue;
            }

            // A thousands separator has three digits after it, which spares most cells the second reading.
            bool withPoint = (cell[last] == '.' || cell.Length - last > 3) && Numbers.TryParse(cell, '.', out _, out _);
            bool withComma = (cell[last] == ',' || cell.Length - last > 3) && Numbers.TryParse(cell, ',', out _, out _);
            if (withPoint != withComma)
            {
                return withPoint ? '.' : ',';
            }

            ambiguousRow = ambiguousRow < 0 && withPoint ? row : ambiguousRow;
        }

        return null;
    }

    private static char SettleAmbiguous(Column column, int row, ReadOptions options)
    {
        Table table = column.Table;
        bool hasPoint = column[row].Contains('.');
        if (hasPoint && table.Grid.IsTyped)
        {
            return '.';
        }

        foreach (Column other in table.Columns)
        {
            if (ShownMark(other, Math.Min(table.RowCount, SampleRows), out _) is char mark && other.IsNumeric)
            {
                return mark;
            }
        }

        // Where the decimal mark is a comma, spreadsheets separate cells with semicolons.
        if (hasPoint ? table.Grid.Delimiter == ';' : table.Grid.Delimiter != ',')
        {
            throw column.Error(row, "could have a decimal mark or a thousands separator. Give --decimal point or --decimal comma.");
        }

        if (!hasPoint)
        {
            options.Warn(
                Code.NumberForm,
                column.Error(row, "is read as thousands. If the comma is a decimal mark, give --decimal comma.").Message);
        }

        return '.';
    }
}
