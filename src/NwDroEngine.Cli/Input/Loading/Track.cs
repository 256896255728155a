namespace NwDroEngine.Cli.Input;

/// <summary>The moments of one series in time order, before any is cut off: its rows, the dates of its assets, or periods.</summary>
/// <param name="Slots">For each moment, where the <see cref="Track"/>s hold it.</param>
/// <param name="Dates">The date of each.</param>
internal sealed record Axis(int[] Slots, Stamp[]? Dates)
{
    public Axis Keep(int[] positions) => new(
        Array.ConvertAll(positions, position => Slots[position]),
        Dates is null ? null : Array.ConvertAll(positions, position => Dates[position]));

    /// <summary>The slots of the given positions; -1 stays.</summary>
    public int[] SlotsAt(int[] positions) => Array.ConvertAll(positions, position => position < 0 ? -1 : Slots[position]);
}

/// <summary>How the rows of a period become one number.</summary>
internal enum Reduction
{
    Sum,
    Mean,
    Last,
    Compound,
    CompoundPercent,
}

/// <summary>Some rows of a file, laid out in the slots of an <see cref="Axis"/>.</summary>
/// <param name="rows">The row in each slot, or -1. With groups, all the rows, oldest first.</param>
/// <param name="groups">Which of the rows make up each slot, where slots are periods.</param>
internal sealed class Track(int[] rows, PeriodGroups? groups = null)
{
    /// <summary>The slot's row, or the last of its rows, or -1.</summary>
    public int RowAt(int slot) =>
        slot < 0 ? -1 : groups is null ? rows[slot] : groups.RowsOf(slot) is [.., int last] ? rows[last] : -1;

    public int[] RowsAt(int[] slots) => Array.ConvertAll(slots, RowAt);

    /// <summary>One number for each slot, which is missing for a slot of -1.</summary>
    /// <param name="slots">The slots.</param>
    /// <param name="reduction">What to do with a period's rows.</param>
    /// <param name="read">Reads the given rows of the table.</param>
    /// <param name="onGaps">
    /// Is shown the rows of the periods before they are reduced, with the places of those that lack a value.
    /// </param>
    public ColumnValues Numbers(
        int[] slots, Reduction reduction, Func<int[], ColumnValues> read, Action<ColumnValues, List<int>>? onGaps = null)
    {
        if (groups is null)
        {
            return read(RowsAt(slots));
        }

        // Cells in other periods are not read, so a fault there does no harm.
        int[] wanted = new int[rows.Length];
        Array.Fill(wanted, -1);
        foreach (int slot in slots)
        {
            foreach (int index in slot < 0 ? [] : groups.RowsOf(slot))
            {
                wanted[index] = rows[index];
            }
        }

        ColumnValues raw = read(wanted);
        List<int> gaps = [];
        for (int index = 0; onGaps is not null && index < wanted.Length; index++)
        {
            if (wanted[index] >= 0 && raw.IsMissing(index))
            {
                gaps.Add(index);
            }
        }

        if (gaps.Count > 0)
        {
            onGaps!(raw, gaps);
        }

        double[] values = raw.Numbers!, reduced = reduction switch
        {
            Reduction.Sum => groups.Sum(values),
            Reduction.Mean => groups.Mean(values),
            Reduction.Last => groups.Last(values),
            Reduction.Compound => groups.Compound(values),
            _ => Array.ConvertAll(groups.Compound(Array.ConvertAll(values, value => value / 100)), value => 100 * value),
        };
        return raw with
        {
            Rows = Array.ConvertAll(slots, slot => reduction == Reduction.Last || slot < 0 ? RowAt(slot) : Weightiest(slot, values)),
            Numbers = Array.ConvertAll(slots, slot => slot < 0 ? double.NaN : reduced[slot]),
        };
    }

    /// <summary>The row to name if a period's value is at fault: that with a missing value, or else the largest in size.</summary>
    private int Weightiest(int slot, double[] values)
    {
        int best = -1;
        foreach (int index in groups!.RowsOf(slot))
        {
            best = best < 0 || double.IsNaN(values[index]) || Math.Abs(values[index]) > Math.Abs(values[best]) ? index : best;
        }

        return best < 0 ? -1 : rows[best];
    }
}
