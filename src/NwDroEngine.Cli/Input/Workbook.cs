using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace NwDroEngine.Cli.Input;

/// <summary>Reads the sheets of an xlsx or xls file as grids. Formulas give their stored results, and durations hours.</summary>
internal static class Workbook
{
    /// <summary>The sheets, the visible ones first.</summary>
    public static List<Grid> Read(Stream content, string file, CancellationToken cancellation)
    {
        // The reader asks for Windows-1252 even where the format has no use for it.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        List<Grid> visible = [];
        List<Grid> hidden = [];
        try
        {
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(content);
            long cells = 0;
            for (int sheet = 0; sheet < reader.ResultsCount; sheet++, reader.NextResult())
            {
                cells += (long)reader.RowCount * Math.Max(reader.FieldCount, 1);
                if (cells > Limits.Cells)
                {
                    throw Limits.Exceeded(file, Limits.Cells, "cells");
                }

                (reader.VisibleState is null or "visible" ? visible : hidden).Add(ReadSheet(reader, file, cancellation));
            }
        }
        catch (Exception error) when (error is not (InputException or OperationCanceledException or OutOfMemoryException))
        {
            // The library reports damage with exceptions of many types.
            throw new InputException($"{file} cannot be read as a workbook: {error.Message}");
        }

        return [.. visible, .. hidden];
    }

    private static Grid ReadSheet(IExcelDataReader reader, string file, CancellationToken cancellation)
    {
        var grid = new Grid(file, reader.Name ?? "", Grid.NoDelimiter, 1024) { IsTyped = true };
        for (int row = 1; reader.Read(); row++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int column = 0; column < reader.FieldCount; column++)
            {
                grid.Add(Text(reader.GetValue(column)));
            }

            grid.EndRow(row);
        }

        return grid;
    }

    private static string? Text(object? value) => value switch
    {
        DateTime date => date.ToString(date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture),

        // A workbook holds a duration as a fraction of a day, which is exact only to about a millisecond.
        TimeSpan duration =>
            (Math.Round(duration.TotalMilliseconds) / TimeSpan.MillisecondsPerHour).ToString(CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };
}
