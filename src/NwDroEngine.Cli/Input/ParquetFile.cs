using NwDroEngine.Cli.Output;
using Parquet;
using Parquet.Data;
using Parquet.Meta;
using Parquet.Schema;

namespace NwDroEngine.Cli.Input;

/// <summary>Reads a Parquet file as a table. The library's assemblies load only when this is called.</summary>
internal static class ParquetFile
{
    public static Table Read(Stream content, string file, ReadOptions options)
    {
        try
        {
            return ReadAsync(content, file, options).GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is not (InputException or OperationCanceledException))
        {
            // The library reports damage with exceptions of many types, and a damaged length as a lack of memory.
            throw new InputException($"{file} cannot be read as Parquet: {error.Message}");
        }
    }

    private static async Task<Table> ReadAsync(Stream content, string file, ReadOptions options)
    {
        await using ParquetReader reader = await ParquetReader.CreateAsync(content, null, true, options.Cancellation);
        Dictionary<SchemaElement, Action<Grid, long>?> integers =
            reader.Metadata!.Schema.ToDictionary(column => column, ParquetCells.TakeOver);
        DataField[] fields = Array.FindAll(reader.Schema.DataFields, field => field.MaxRepetitionLevel == 0);
        if (fields.Length < reader.Schema.DataFields.Length)
        {
            string[] lists = [.. reader.Schema.DataFields.Except(fields).Select(field => field.Path.FirstPart!).Distinct()];
            options.Warn(Code.ColumnsSkipped, $"{file}: these columns hold lists or maps, and are left out: {Names.List(lists)}.");
        }

        double rows = reader.RowGroups.Sum(group => Math.Abs((double)group.RowCount));
        if (rows > Limits.Rows || rows * fields.Length > Limits.Cells)
        {
            throw rows > Limits.Rows ? Limits.Exceeded(file, Limits.Rows, "rows") : Limits.Exceeded(file, Limits.Cells, "cells");
        }

        var grid = new Grid(file, null, Grid.NoDelimiter, 1024) { IsTyped = true };
        grid.Reserve((int)rows + 1, ((int)rows + 1) * fields.Length);
        string[] names = Array.ConvertAll(fields, Name);
        Array.ForEach(names, name => grid.Add(name));
        grid.EndRow(0, keepBlank: true);
        for (int index = 0; index < reader.RowGroupCount; index++)
        {
            using ParquetRowGroupReader group = reader.OpenRowGroupReader(index);
            await AddRows(group, fields, Array.ConvertAll(fields, field => integers[field.SchemaElement!]), grid, options);
        }

        return new Table(grid, "", 0, names, [.. Enumerable.Range(1, grid.RowCount - 1)], []);
    }

    // pandas stores an index that has no name under this one, where its CSV files have an empty heading.
    private static string Name(DataField field) =>
        field.Name.StartsWith("__index_level_", StringComparison.Ordinal) ? "" : string.Join('.', field.Path.ToList());

    private static async Task AddRows(
        ParquetRowGroupReader group, DataField[] fields, Action<Grid, long>?[] integers, Grid grid, ReadOptions options)
    {
        var columns = new RawColumnData?[group.RowCount > 0 ? fields.Length : 0];
        try
        {
            var sources = new Action<Grid>[columns.Length];
            for (int column = 0; column < columns.Length; column++)
            {
                try
                {
                    columns[column] = await group.ReadRawColumnDataBaseAsync(fields[column], options.Cancellation);
                }
                catch (NotSupportedException error)
                {
                    options.Warn(
                        Code.ColumnsSkipped,
                        $"{grid.Name}: the column '{Name(fields[column])}' cannot be read, and counts as missing: {error.Message}");
                }

                sources[column] = ParquetCells.Of(columns[column], fields[column], integers[column]);
            }

            for (long row = 0; row < group.RowCount; row++)
            {
                options.Cancellation.ThrowIfCancellationRequested();
                foreach (Action<Grid> source in sources)
                {
                    source(grid);
                }

                grid.EndRow(grid.RowCount, keepBlank: true);
            }
        }
        finally
        {
            Array.ForEach(columns, column => column?.Dispose());
        }
    }
}
