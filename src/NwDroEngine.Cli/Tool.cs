using System.Globalization;
using NwDroEngine.Cli.Commands;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli;

/// <summary>Runs one command line, and turns every failure into a sentence and an exit code.</summary>
internal static class Tool
{
    public static int Run(string[] args, Terminal terminal, CancellationToken cancellation)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            int code = Dispatch(args, terminal, cancellation);
            terminal.Flush();
            return code;
        }
        catch (OperationCanceledException)
        {
            terminal.Error("Interrupted.");
            return ExitCode.Interrupted;
        }
        catch (Exception error)
        {
            terminal.Error(Explain(error));
            return error.GetType() == typeof(ArithmeticException) ? ExitCode.NoOptimum : ExitCode.BadInput;
        }
    }

    /// <summary>The sentence for a failure.</summary>
    public static string Explain(Exception error) => error switch
    {
        ArgumentException { ParamName: { } name } => error.Message.Replace($" (Parameter '{name}')", ""),
        InputException or ArgumentException or FormatException or IOException or UnauthorizedAccessException => error.Message,
        InsufficientMemoryException or NotSupportedException or ArithmeticException => error.Message,
        OutOfMemoryException => "There is not enough memory for this input. Use fewer rows or columns.",
        _ => $"This is a fault in nwdro, not in your input; please report it. {error.GetType().Name}: {error.Message}",
    };

    private static int Dispatch(string[] args, Terminal terminal, CancellationToken cancellation)
    {
        if (Parser.IsCompletion(args))
        {
            return Parser.Complete(args, terminal);
        }

        if (Help.IsAskedFor(args))
        {
            return Help.Show(args, terminal);
        }

        Command command = Catalog.Find(args);
        var run = new Run(Parser.Parse(command, args), terminal, cancellation);
        return command.Execute(run);
    }
}
