namespace NwDroEngine.Cli;

/// <summary>Bad input or usage. The message names the cause, the place and the cure, and the tool exits with 2.</summary>
internal class InputException(string message) : Exception(message);

/// <summary>A fault of the command line. It ends the run, where a fault in one series' data ends only that series.</summary>
internal sealed class UsageException(string message) : InputException(message)
{
    /// <summary>Builds something from options alone, so that whatever the library refuses is the command line's fault.</summary>
    public static T Guard<T>(Func<T> build)
    {
        try
        {
            return build();
        }
        catch (ArgumentException fault)
        {
            throw new UsageException(Tool.Explain(fault));
        }
    }
}
