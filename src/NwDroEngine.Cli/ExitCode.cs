namespace NwDroEngine.Cli;

/// <summary>What the tool tells the shell.</summary>
internal static class ExitCode
{
    public const int Answered = 0;

    public const int NoOptimum = 1;

    public const int BadInput = 2;

    /// <summary>128 + SIGINT, as shells expect.</summary>
    public const int Interrupted = 130;
}
