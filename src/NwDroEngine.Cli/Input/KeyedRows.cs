namespace NwDroEngine.Cli.Input;

/// <summary>Which series is meant: its label in each of the --by columns. A run without --by has one series, with no columns.</summary>
internal sealed record SeriesKey(string[] Columns, IReadOnlyList<string> Values)
{
    public static readonly SeriesKey None = new([], []);

    public bool IsNamed => Columns.Length > 0;

    /// <summary>The name and a colon, ready to begin a message.</summary>
    public string Prefix => IsNamed ? $"{this}: " : "";

    /// <summary>Whether the series belongs to the given part, counted from 0, of so many.</summary>
    public bool IsIn((int Index, int Count) shard) =>
        SeriesGroup.ShardOf([.. Values.Select(value => Labels.Fold(value))], shard.Count) == shard.Index;

    public override string ToString() => string.Join(',', Columns.Zip(Values, (column, value) => $"{column}={value}"));
}

/// <summary>
/// The rows of a further table that belong to each series. It is matched on those key columns that it has, so a table with only
/// a store serves all of that store's products, and one with no key column serves every series.
/// </summary>
internal sealed class KeyedRows
{
    private readonly int[] places;
    private readonly Dictionary<string, int[]> rows = [];

    public KeyedRows(Table table, string[] keyColumns)
    {
        Column?[] found = Array.ConvertAll(keyColumns, name => table.HasHeader ? table.Find(name) : null);
        places = Array.FindAll(Timeline.Sequence(found.Length), place => found[place] is not null);
        Columns = Array.ConvertAll(places, place => found[place]!);
        int[] all = Timeline.Sequence(table.RowCount);
        foreach ((IReadOnlyList<string> key, int[] own) in Columns.Length > 0 ? Labels.Split(Columns, all) : [([], all)])
        {
            rows[Labels.Fold(key)] = own;
        }
    }

    /// <summary>The key columns that the table has.</summary>
    public Column[] Columns { get; }

    public int[] Of(SeriesKey key) => rows.GetValueOrDefault(Labels.Fold(places.Select(place => key.Values[place])), []);
}
