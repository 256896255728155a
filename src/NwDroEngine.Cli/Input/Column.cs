namespace NwDroEngine.Cli.Input;

/// <summary>One column of a table, as text.</summary>
internal sealed class Column(Table table, int index, string name)
{
    private const int SampleCells = 100;

    private double[]? numbers;

    public Table Table => table;

    public int Index => index;

    public string Name => name;

    /// <summary>
    /// Whether at least half of the cells that are not missing are numbers. One bad cell does not make a column text.
    /// </summary>
    public bool IsNumeric => Mostly(Numbers.IsNumber);

    /// <summary>Known once it has been settled.</summary>
    public char? DecimalMark { get; private set; }

    public ReadOnlySpan<char> this[int row] => table[row, index];

    public string Place(int row) => table.Place(row, index);

    /// <summary>Finds the decimal mark now, so that reading each series' few rows need not search the whole column for it.</summary>
    public void SettleDecimalMark(ReadOptions options) =>
        DecimalMark ??= options.DecimalMark ?? NumberColumn.DecimalMark(this, options);

    /// <summary>The numbers in some rows, with NaN where one is missing or the row is -1.</summary>
    public double[] ReadNumbers(int[] rows, ReadOptions options)
    {
        if (numbers is null)
        {
            return NumberColumn.Read(this, rows, options with { DecimalMark = DecimalMark ?? options.DecimalMark });
        }

        double[] values = new double[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            values[i] = rows[i] < 0 ? double.NaN : numbers[rows[i]];
        }

        return values;
    }

    /// <summary>
    /// Reads all the numbers now. That is several times faster than reading each series' scattered rows. If any cell is at fault or
    /// draws a warning, nothing is kept, so that each series meets its own.
    /// </summary>
    public void ReadAhead(ReadOptions options)
    {
        try
        {
            bool isClean = true;
            double[] all = ReadNumbers(Timeline.Sequence(table.RowCount), options with { OnWarning = _ => isClean = false });
            numbers = isClean ? all : null;
        }
        catch (InputException)
        {
            numbers = null;
        }
    }

    /// <summary>An error about one cell, which it quotes.</summary>
    public InputException Error(int row, string complaint) => new($"{Place(row)}: {Names.Quote(this[row])} {complaint}");

    /// <summary>Whether at least half of the first cells that are not missing pass the test, and at least one does.</summary>
    public bool Mostly(CellTest test)
    {
        int seen = 0;
        int passed = 0;
        for (int row = 0; row < table.RowCount && seen < SampleCells; row++)
        {
            if (!MissingMarks.IsMissingNumber(this[row]))
            {
                seen++;
                passed += test(this[row]) ? 1 : 0;
            }
        }

        return passed > 0 && 2 * passed >= seen;
    }

    internal delegate bool CellTest(ReadOnlySpan<char> cell);
}
