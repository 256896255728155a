using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Input;

/// <summary>What the user has settled about the form of the files. Whatever is null is detected.</summary>
internal sealed record ReadOptions(Action<Notice> OnWarning)
{
    public string? Encoding { get; init; }

    public char? Delimiter { get; init; }

    public char? DecimalMark { get; init; }

    /// <summary>Whether 01/02/2024 is the first of February.</summary>
    public bool? DayFirst { get; init; }

    public CancellationToken Cancellation { get; init; }

    public void Warn(string code, string message) => OnWarning(new Notice(code, message));
}
