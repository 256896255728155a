using System.Globalization;
using Parquet.Data;
using Parquet.Meta;
using Parquet.Schema;

namespace NwDroEngine.Cli.Input;

/// <summary>Writes the values of a Parquet column as the cells that a CSV file of the same table would have.</summary>
internal static class ParquetCells
{
    /// <summary>
    /// Takes over a column of integers that stand for dates, times, decimals or narrower integers, and gives the way to write
    /// them; otherwise null. The library reads such columns in only some of their encodings, but plain integers in all.
    /// </summary>
    public static Action<Grid, long>? TakeOver(SchemaElement column)
    {
        (LogicalType? logical, ConvertedType? converted) = (column.LogicalType, column.ConvertedType);
        TimeUnit? unit = logical?.TIMESTAMP?.Unit ?? logical?.TIME?.Unit;
        bool isMillis = unit?.MILLIS is not null || converted is ConvertedType.TIMESTAMP_MILLIS or ConvertedType.TIME_MILLIS;
        long Ticks(long count) => unit?.NANOS is not null ? count / TimeSpan.NanosecondsPerTick
            : checked(count * (isMillis ? TimeSpan.TicksPerMillisecond : TimeSpan.TicksPerMicrosecond));
        byte scale = (byte)(logical?.DECIMAL?.Scale ?? column.Scale ?? 0);

        Action<Grid, long>? add = column.Type is not (Parquet.Meta.Type.INT32 or Parquet.Meta.Type.INT64) ? null
            : logical?.DATE is not null || converted is ConvertedType.DATE
                ? (grid, days) => AddDate(grid, DateTime.UnixEpoch.AddDays(days))
            : logical?.TIMESTAMP is not null || converted is ConvertedType.TIMESTAMP_MILLIS or ConvertedType.TIMESTAMP_MICROS
                ? (grid, count) => AddDate(grid, DateTime.UnixEpoch.AddTicks(Ticks(count)))
            : logical?.TIME is not null || converted is ConvertedType.TIME_MILLIS or ConvertedType.TIME_MICROS
                ? (grid, count) => Add(grid, TimeSpan.FromTicks(Ticks(count)), @"hh\:mm\:ss")
            : logical?.DECIMAL is not null || converted is ConvertedType.DECIMAL
                ? (grid, digits) => Add(grid, digits * new decimal(1, 0, 0, false, scale))
            : logical?.INTEGER?.BitWidth < 32
                || converted is ConvertedType.INT_8 or ConvertedType.INT_16 or ConvertedType.UINT_8 or ConvertedType.UINT_16 ? Add
            : null;
        (column.LogicalType, column.ConvertedType) = add is null ? (logical, converted) : (null, null);
        return add;
    }

    /// <summary>A function that adds the column's next cell to a grid.</summary>
    public static Action<Grid> Of(RawColumnData? data, DataField field, Action<Grid, long>? addInteger) => data switch
    {
        RawColumnData<long> values => Cells(values, field, addInteger ?? Add),
        RawColumnData<int> values => Cells(values, field, addInteger is null ? Add : (grid, value) => addInteger(grid, value)),
        RawColumnData<double> values => Cells(values, field, Add),
        RawColumnData<float> values => Cells(values, field, Add),
        RawColumnData<decimal> values => Cells(values, field, Add),
        RawColumnData<ulong> values => Cells(values, field, Add),
        RawColumnData<uint> values => Cells(values, field, Add),
        RawColumnData<Guid> values => Cells(values, field, Add),
        RawColumnData<bool> flags => Cells(flags, field, (grid, flag) => grid.Add(flag ? "True" : "False")),
        RawColumnData<DateTime> dates => Cells(dates, field, AddDate),
        RawColumnData<ReadOnlyMemory<char>> texts => Cells(texts, field, (grid, text) => grid.Add(text.Span)),
        RawColumnData<ReadOnlyMemory<byte>> texts =>
            Cells(texts, field, (grid, text) => grid.Add(System.Text.Encoding.UTF8.GetString(text.Span))),
        _ => grid => grid.Add(""),
    };

    /// <summary>The values leave out the nulls, which are the rows below the highest definition level.</summary>
    private static Action<Grid> Cells<T>(RawColumnData<T> data, DataField field, Action<Grid, T> add)
        where T : struct
    {
        int row = 0, value = 0, defined = field.MaxDefinitionLevel;
        return grid =>
        {
            if (defined > 0 && data.DefinitionLevels[row++] < defined)
            {
                grid.Add("");
            }
            else
            {
                add(grid, data.Values[value++]);
            }
        };
    }

    private static void AddDate(Grid grid, DateTime date) => Add(grid, date, date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "s");

    private static void Add<T>(Grid grid, T value)
        where T : ISpanFormattable => Add(grid, value, null);

    private static void Add<T>(Grid grid, T value, string? format)
        where T : ISpanFormattable
    {
        Span<char> text = stackalloc char[48];
        value.TryFormat(text, out int length, format, CultureInfo.InvariantCulture);
        grid.Add(text[..length]);
    }
}
