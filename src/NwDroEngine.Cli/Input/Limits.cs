namespace NwDroEngine.Cli.Input;

/// <summary>Sizes beyond which a file is refused. They keep the memory that reading takes to a few gigabytes.</summary>
internal static class Limits
{
    /// <summary>Bytes of a table file, after any decompression.</summary>
    public const int TableBytes = 512 << 20;

    /// <summary>Bytes of a model file, after any decompression.</summary>
    public const int ModelBytes = 64 << 20;

    public const int Rows = 20_000_000;

    public const int Columns = 100_000;

    public const int Cells = 100_000_000;

    public static InputException Exceeded(string file, long limit, string unit) =>
        new($"{file} is beyond the limit of {limit:N0} {unit}. Split it, or leave out what is not needed.");
}
