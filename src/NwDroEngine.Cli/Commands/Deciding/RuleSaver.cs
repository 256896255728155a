using System.Collections.Concurrent;
using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Deciding;

/// <summary>
/// Writes the rules for --save-rule as they are fitted, since thousands would not fit in memory. The file takes its place only
/// when <see cref="Finish"/> is reached.
/// </summary>
internal sealed class RuleSaver(string path, CancellationToken cancellation) : IDisposable
{
    private const int MostWaiting = 8;

    private readonly BlockingCollection<DecisionRule> waiting = new(MostWaiting);
    private readonly CancellationTokenSource stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
    private Task? writing;

    public int Count { get; private set; }

    /// <summary>Null unless rules are to be saved.</summary>
    public static RuleSaver? For(Run run) => run.Arguments.Text(Options.SaveRule) switch
    {
        null => null,
        "-" => throw Options.SaveRule.Error("a rule is not text, so name a file."),
        string path => new RuleSaver(path, run.Cancellation),
    };

    public void Add(DecisionRule rule)
    {
        writing ??= Task.Factory.StartNew(Write, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            waiting.Add(rule, stop.Token);
            Count++;
        }
        catch (OperationCanceledException)
        {
            // The writer's own failure is the better explanation.
            writing.GetAwaiter().GetResult();
            throw;
        }
    }

    public void Finish(Terminal terminal)
    {
        waiting.CompleteAdding();
        writing?.GetAwaiter().GetResult();
        if (writing is null)
        {
            terminal.Warn(Code.NoEffect, $"No series was fitted, so {path} is not written.");
        }
    }

    /// <summary>Abandons an unfinished file, and waits until its draft is gone.</summary>
    public void Dispose()
    {
        stop.Cancel();
        Task.WaitAny(writing ?? Task.CompletedTask);
        stop.Dispose();
        waiting.Dispose();
    }

    private void Write()
    {
        try
        {
            OutputFile.WriteBytes(path, stream => DecisionRule.SaveAll(stream, waiting.GetConsumingEnumerable(stop.Token)), stop.Token);
        }
        catch (InvalidOperationException fault)
        {
            throw new InputException($"{path} cannot be written. {fault.Message}");
        }
        finally
        {
            stop.Cancel();
        }
    }
}
