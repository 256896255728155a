using System.Data;
using System.Globalization;

namespace NwDroEngine;

/// <summary>Histories and queries from a database, or from a <see cref="DataTable"/> through its reader.</summary>
/// <remarks>
/// Every numeric type is a number, and so is a Boolean, as 0 or 1. A string, character, GUID or enumeration is a label. Letter case
/// in a column's name matters only if it tells two apart.
/// </remarks>
public static class DataReaderExtensions
{
    /// <summary>Reads the remaining rows as a history. The reader stays open.</summary>
    /// <param name="reader">A reader that stands before the first row wanted.</param>
    /// <param name="covariates">The names of the columns that were known beforehand. There may be none.</param>
    /// <param name="outcomes">The names of the columns of what then happened.</param>
    /// <param name="isTimeOrdered">Whether the rows run from oldest to newest; see <see cref="History.IsTimeOrdered"/>.</param>
    /// <exception cref="ArgumentException">A column is absent or named twice, or there are no rows or no outcomes.</exception>
    /// <exception cref="SampleException">A value is null, not finite, or of the wrong type.</exception>
    public static History ReadHistory(
        this IDataReader reader, IReadOnlyList<string> covariates, IReadOnlyList<string> outcomes, bool isTimeOrdered = false)
    {
        ArgumentNullException.ThrowIfNull(reader);
        int[] known = Ordinals(reader, covariates, nameof(covariates)), unknown = Ordinals(reader, outcomes, nameof(outcomes));
        if (unknown.Length == 0 || known.Intersect(unknown).Any())
        {
            throw new ArgumentException("At least one outcome is needed, and none may also be a covariate.", nameof(outcomes));
        }

        // The first row settles which covariates are labels, since not every provider knows a column's type.
        int[] used = [.. known.Concat(unknown).Order()];
        object?[] values = new object?[reader.FieldCount];
        bool hasRow = reader.Read() && Fetch(reader, used, values);
        int row = 0;
        IEnumerable<object?[]> Rows()
        {
            for (; hasRow; row++, hasRow = reader.Read() && Fetch(reader, used, values))
            {
                yield return values;
            }
        }

        ArgumentException Fault(string cause) => new SampleException(cause, nameof(reader), row);
        RecordMap<object?[]> map = MapOf(covariates, known, values, Fault);
        foreach ((string name, int ordinal) in outcomes.Zip(unknown))
        {
            map = map.Outcome(name, cells => Number(cells[ordinal], name, Fault));
        }

        return map.ToHistory(Rows(), isTimeOrdered, nameof(reader));
    }

    /// <summary>The query, by name, of one row: for a reader, the row at which it stands.</summary>
    /// <param name="record">The row. It may have further columns.</param>
    /// <param name="covariates">The names of the history's covariates, in any order.</param>
    /// <exception cref="ArgumentException">A column is absent or named twice, or a value is null or of the wrong type.</exception>
    public static Query ToQuery(this IDataRecord record, IReadOnlyList<string> covariates)
    {
        ArgumentNullException.ThrowIfNull(record);
        int[] known = Ordinals(record, covariates, nameof(covariates));
        object?[] values = new object?[record.FieldCount];
        Fetch(record, [.. known.Order()], values);
        return MapOf(
            covariates, known, values, cause => new ArgumentException($"In the query, {cause}.", nameof(record))).ToQuery(values);
    }

    private static int[] Ordinals(IDataRecord record, IReadOnlyList<string> names, string argument)
    {
        ArgumentNullException.ThrowIfNull(names, argument);
        string[] columns = [.. Enumerable.Range(0, record.FieldCount).Select(record.GetName)];
        int[] ordinals = new int[names.Count];
        for (int j = 0; j < ordinals.Length; j++)
        {
            string name = names[j];
            StringComparison comparison =
                Array.IndexOf(columns, name) >= 0 ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
            bool Matches(string column) => string.Equals(column, name, comparison);
            ordinals[j] = Array.FindIndex(columns, Matches);
            string? fault = ordinals[j] < 0 ? $"There is no column {name}. The columns are {string.Join(", ", columns)}."
                : Array.FindLastIndex(columns, Matches) > ordinals[j] ? $"Two columns are called {name}. Give one another name."
                : Array.IndexOf(ordinals, ordinals[j]) < j ? $"The column {name} is listed twice."
                : null;
            if (fault is not null)
            {
                throw new ArgumentException(fault, argument);
            }
        }

        return ordinals;
    }

    /// <summary>Takes each value once, from left to right, as a reader with sequential access demands.</summary>
    private static bool Fetch(IDataRecord record, int[] ordinals, object?[] values)
    {
        foreach (int ordinal in ordinals)
        {
            values[ordinal] = record.GetValue(ordinal) is var value and not DBNull ? value : null;
        }

        return true;
    }

    private static RecordMap<object?[]> MapOf(
        IReadOnlyList<string> names, int[] ordinals, object?[] first, Func<string, Exception> fault)
    {
        var map = new RecordMap<object?[]>();
        foreach ((string name, int ordinal) in names.Zip(ordinals))
        {
            map = IsLabel(first[ordinal])
                ? map.Text(name, cells => Label(cells[ordinal], name, fault))
                : map.Numeric(name, cells => Number(cells[ordinal], name, fault));
        }

        return map;
    }

    private static bool IsLabel(object? value) => value is string or char or Guid or Enum;

    private static string? Label(object? value, string name, Func<string, Exception> fault) => value is null || IsLabel(value)
        ? value?.ToString()
        : throw fault($"{name} holds labels, but this value is a {value.GetType().Name}");

    private static double? Number(object? value, string name, Func<string, Exception> fault) => value switch
    {
        null => null,
        double or float or decimal or long or int or short or sbyte or ulong or uint or ushort or byte or bool =>
            Convert.ToDouble(value, CultureInfo.InvariantCulture),
        DateTime or DateTimeOffset =>
            throw fault($"{name} is a date; select what matters of it, such as the weekday or a count of days"),
        _ => throw fault($"{name} must be a number, but this value is a {value.GetType().Name}"),
    };
}
