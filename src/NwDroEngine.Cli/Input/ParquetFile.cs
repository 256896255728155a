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
        await using ParquetReader reader = await Open(content, options.Cancellation);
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

    /// <summary>
    /// The library parses the footer from a copy of its own, and on some damage it runs off the end of that and never returns.
    /// A sound footer takes milliseconds for each megabyte, so one that takes far longer is given up.
    /// </summary>
    private static async Task<ParquetReader> Open(Stream content, CancellationToken cancellation)
    {
        try
        {
            return await Task.Run(() => ParquetReader.CreateAsync(new StrictStream(content), null, true, cancellation), cancellation)
                .WaitAsync(TimeSpan.FromSeconds(10 + (content.Length / 1e7)), cancellation);
        }
        catch (TimeoutException)
        {
            throw new InvalidDataException("Its footer is damaged.");
        }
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

    /// <summary>Throws on a read past the end. The library would take the end for more bytes of a number, for ever.</summary>
    private sealed class StrictStream(Stream inner) : Stream
    {
        public override bool CanRead => true;

        public override bool CanSeek => true;

        public override bool CanWrite => false;

        public override long Length => inner.Length;

        public override long Position { get => inner.Position; set => inner.Position = value; }

        public override int ReadByte() => inner.ReadByte() is >= 0 and int next ? next : throw new EndOfStreamException();

        public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

        public override int Read(Span<byte> buffer) => inner.ReadAtLeast(buffer, Math.Min(1, buffer.Length));

        public override long Seek(long offset, SeekOrigin origin) => inner.Seek(offset, origin);

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        public override void Flush()
        {
        }
    }
}
