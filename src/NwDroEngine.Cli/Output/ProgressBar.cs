using Spectre.Console;

namespace NwDroEngine.Cli.Output;

/// <summary>Shows the progress of long work on standard error, if a person is watching it.</summary>
internal static class ProgressBar
{
    /// <summary>Does the work, which reports the share that is done, and removes the bar afterwards.</summary>
    public static T While<T>(Terminal terminal, string title, Func<IProgress<double>?, T> work)
    {
        terminal.Flush();
        return terminal.IsInteractive ? Show(title, work) : work(null);
    }

    private static T Show<T>(string title, Func<IProgress<double>?, T> work)
    {
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes });
        return console.Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .Start(context => work(context.AddTask(Markup.Escape(Terminal.Printable(title)), maxValue: 1)));
    }
}
