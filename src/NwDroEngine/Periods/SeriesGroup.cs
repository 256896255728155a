using System.Collections.ObjectModel;

namespace NwDroEngine;

/// <summary>The rows of a long table that share a key, such as one product in one store.</summary>
public sealed class SeriesGroup
{
    private readonly int[] _rows;

    private SeriesGroup(string[] key, int count) => (Key, _rows) = (new ReadOnlyCollection<string>(key), new int[count]);

    /// <summary>The series' label in each key column.</summary>
    public IReadOnlyList<string> Key { get; }

    /// <summary>Its zero-based rows, in the table's order.</summary>
    public ReadOnlySpan<int> Rows => _rows;

    /// <summary>
    /// Splits a table into its series. They come in the order of their keys, with numbers first and by value, so the order of the
    /// rows does not matter. Labels are compared exactly.
    /// </summary>
    /// <param name="columns">One or more key columns, each with a label for every row.</param>
    public static IReadOnlyList<SeriesGroup> Split(params IReadOnlyList<string>[] columns)
    {
        ArgumentNullException.ThrowIfNull(columns);
        Require.AtLeast(columns.Length, 1, "number of key columns");
        var groups = new int[columns[0]?.Count ?? 0];
        int count = 1;
        foreach (IReadOnlyList<string> column in columns)
        {
            ArgumentNullException.ThrowIfNull(column, nameof(columns));
            Require.Length(column.Count, groups.Length, "labels in each key column", nameof(columns));
            count = Refine(groups, count, column);
        }

        var sizes = new int[count];
        foreach (int group in groups)
        {
            sizes[group]++;
        }

        var series = new SeriesGroup[count];
        for (int row = groups.Length - 1; row >= 0; row--)
        {
            int group = groups[row];
            series[group] ??= new SeriesGroup(LabelsOf(columns, row), sizes[group]);
            series[group]._rows[--sizes[group]] = row;
        }

        Array.Sort(series, Compare);
        return new ReadOnlyCollection<SeriesGroup>(series);
    }

    /// <summary>
    /// Which of several parts a series belongs to, for dividing the work among machines. It depends on the key alone, whatever its
    /// letter case, and is the same on every machine and in every release.
    /// </summary>
    /// <param name="key">The series' labels.</param>
    /// <param name="shards">The number of parts.</param>
    /// <returns>From 0 to one less than that number.</returns>
    public static int ShardOf(IReadOnlyList<string> key, int shards)
    {
        ArgumentNullException.ThrowIfNull(key);
        Require.AtLeast(shards, 1, "number of shards");

        // FNV-1a over UTF-16 units, with a 0 after each label. Its high bits are mixed first, since keys often differ only at the end.
        ulong hash = 0xCBF29CE484222325;
        foreach (char unit in key.SelectMany(label => label.ToUpperInvariant() + '\0'))
        {
            hash = unchecked((hash ^ unit) * 0x100000001B3);
        }

        return (int)((unchecked((hash ^ (hash >> 32)) * 0x9E3779B97F4A7C15) >> 32) % (ulong)shards);
    }

    private static string[] LabelsOf(IReadOnlyList<string>[] columns, int row) => Array.ConvertAll(columns, column => column[row]);

    /// <summary>Splits the groups further by one column, and gives their new number.</summary>
    private static int Refine(int[] groups, int count, IReadOnlyList<string> column)
    {
        var labels = new Dictionary<string, int>(StringComparer.Ordinal);
        var pairs = new Dictionary<long, int>();
        (string? previous, int code) = (null, 0);
        for (int row = 0; row < groups.Length; row++)
        {
            string label = column[row] ?? throw new SampleException("the label is null", nameof(column), row);
            if (!ReferenceEquals(label, previous) && !labels.TryGetValue(label, out code))
            {
                labels.Add(label, code = labels.Count);
            }

            // A long's hash code is the exclusive or of its halves, so an odd multiplier, which loses nothing, spreads the pair.
            long pair = unchecked((((long)groups[row] << 32) + code) * 0x2545F4914F6CDD1D);
            if (count == 1)
            {
                groups[row] = code;
            }
            else if (!pairs.TryGetValue(pair, out groups[row]))
            {
                pairs.Add(pair, groups[row] = pairs.Count);
            }

            previous = label;
        }

        return count == 1 ? labels.Count : pairs.Count;
    }

    private static int Compare(SeriesGroup first, SeriesGroup second)
    {
        for (int k = 0; k < first.Key.Count; k++)
        {
            (string a, string b) = (first.Key[k], second.Key[k]);
            int order = Digits(a).CompareTo(Digits(b));
            order = order != 0 ? order : string.Compare(a, b, StringComparison.OrdinalIgnoreCase);
            order = order != 0 ? order : string.CompareOrdinal(a, b);
            if (order != 0)
            {
                return order;
            }
        }

        return 0;
    }

    /// <summary>The length of a whole number, and more than any length for other text.</summary>
    private static int Digits(string label) => label.All(letter => letter is >= '0' and <= '9') ? label.Length : int.MaxValue;
}
