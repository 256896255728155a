namespace NwDroEngine.Cli.Input;

/// <summary>One column of a table, as text.</summary>
internal sealed class Column(Table table, int index, string name)
{
    private const int SampleCells = 100;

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
    public void SettleDecimalMark(ReadOptions options) => DecimalMark ??= options.DecimalMark ?? NumberColumn.DecimalMark(this, options);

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
